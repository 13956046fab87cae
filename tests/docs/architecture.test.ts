// Keeps the worked example of docs/architecture.md true. The page's first `sql` block creates the tables, and its second
// is the query. Each `plan PASS` block must be the plan after that pass, and the `js generated` block must be the class.
// With UPDATE_SCRIPTS=1 the test rewrites those blocks: review the diff, and the text around it.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';

const path = join(import.meta.dirname, '../../docs/architecture.md');
const page = readFileSync(path, 'utf8');
const [setup, query] = [...page.matchAll(/^```sql\n([^]*?)^```/gm)].map((match) => match[1]);
const { passes, code } = new Database().exec(setup).explain(query);

test('the page shows the plans and the class that its query really gets', () => {
  const outputs = new Map(passes.map(({ name, text }) => [`plan ${name}`, text]));
  outputs.set('js generated', /^class [^]*?^}/m.exec(code)![0]);

  const shown: string[] = [];
  const updated = page.replace(/^```(plan \w+|js generated)\n[^]*?^```/gm, (_, label: string) => {
    shown.push(label);
    return ['```' + label, outputs.get(label)!.trimEnd(), '```'].join('\n');
  });
  expect(shown).toEqual(expect.arrayContaining(['plan bind', 'plan choosePlan', 'js generated']));
  if (!process.env.UPDATE_SCRIPTS) expect(page).toBe(updated);
  else if (updated !== page) writeFileSync(path, updated);
});

test("the page lists the optimizer's passes in the order in which they run", () => {
  const listed = [...page.matchAll(/^\| `([a-z]+[A-Z]\w+)` +\|/gm)].map((match) => match[1]);
  expect(['bind', ...listed]).toEqual(passes.map(({ name }) => name));
});
