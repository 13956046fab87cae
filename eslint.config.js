// ESLint's configuration: the recommended rules, and the project's own rules for imports and style.
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import headers from './scripts/lint-headers.mjs';
import layers from './scripts/lint-layers.mjs';

export default defineConfig(
  { ignores: ['**/dist/', '**/*.generated.*'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { headers, layers },
    rules: {
      'headers/required': 'error',
      'layers/direction': 'error',
      'layers/no-cycles': 'error',
      // One step to a statement. `always` refuses an assignment even if it is in parentheses.
      'no-nested-ternary': 'error',
      'no-multi-assign': 'error',
      'no-return-assign': ['error', 'always'],
      'no-cond-assign': ['error', 'always'],
      // The release build drops an assertion by its label, which no `break` names.
      'no-unused-labels': 'off',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'CallExpression[callee.name="assert"]:not(LabeledStatement[label.name="DEBUG"] *)',
          message: 'Write `DEBUG: assert(…)`, so that the release build drops it.',
        },
      ],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'prefer-const': ['error', { destructuring: 'all' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
);
