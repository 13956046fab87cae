// An ESLint plugin, used by eslint.config.js, whose one rule requires each file to start with a comment that says what
// the file is for. The comment must use `//`, because a `/** */` comment belongs to the declaration that follows it.

/** Matches the text after `//` of a comment that is meant for a tool, such as `/// <reference>` or `// @ts-check`. */
const DIRECTIVE = /^(\/|\s*(@|eslint-|prettier-))/;

const isHeader = (comment) => comment.type === 'Line' && /\w/.test(comment.value) && !DIRECTIVE.test(comment.value);

const required = {
  meta: { type: 'suggestion', schema: [] },
  create(context) {
    const { sourceCode } = context;
    return {
      Program() {
        const line = sourceCode.text.startsWith('#!') ? 2 : 1;
        const comment = sourceCode
          .getAllComments()
          .find(({ loc }) => loc.start.line === line && loc.start.column === 0);
        if (comment && isHeader(comment)) return;
        context.report({
          loc: { line, column: 0 },
          message: 'Start the file with a // comment that says what it is for.',
        });
      },
    };
  },
};

export default { rules: { required } };
