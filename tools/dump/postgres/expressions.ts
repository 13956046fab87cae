// Translates an expression's query tree to PostgreSQL's SQL, with one case for each kind of node. It calls `refuse` for
// anything whose result could differ.
import type { QueryTree as Tree } from '../../../engine/index.js';
import { quoteText } from '../source.js';
import { chain, intervalValue } from './arithmetic.js';
import { call } from './calls.js';
import { cast, implicitCast, comparable, explicitCast, DOUBLE, collated, asText, isText } from './conversions.js';
import { refuse, type Scope, type Value } from './scope.js';
import { typeOf, type Type } from './types.js';

/** Translates an expression. Its type is computed only if a caller asks for it. */
export function expression(node: Tree.Expression, scope: Scope): Value {
  if (node.kind === 'Literal' && node.form === 'null') return { sql: 'NULL', type: () => typeOf('NULL') };
  if (node.kind === 'Literal' && node.form === 'string') {
    if (/[\0\p{Surrogate}]/u.test(node.text)) refuse('a string with NUL or half a character');
    return { sql: quoteText(node.text), type: () => typeOf('VARCHAR'), text: node.text };
  }
  let known: Type | undefined;
  const type = (): Type => {
    // A number that the parser supplied, such as an omitted argument of MAKE_INTERVAL, is not in the text.
    known ??= scope.typeOf(node.kind === 'Literal' && node.form === 'number' ? node.text : scope.textOf(node));
    return known;
  };
  return { sql: sqlOf(node, type, scope), type };
}

function sqlOf(node: Tree.Expression, type: Value['type'], scope: Scope): string {
  const { translation } = scope;
  const of = (operand: Tree.Expression): string => scope.translate(operand).sql;
  const not = (negated: boolean, sql: string): string => (negated ? `(NOT ${sql})` : sql);
  switch (node.kind) {
    case 'Literal':
      if (node.form === 'binary') return cast(`'\\x${node.text}'`, 'bytea');
      if (node.form !== 'number') return node.text;
      // Without a cast, PostgreSQL would read `1e3` as a decimal and `1.` as an integer.
      if (/e/i.test(node.text)) return cast(node.text, DOUBLE);
      return node.text.endsWith('.') ? cast(node.text, 'numeric') : node.text;
    case 'ColumnName':
      return column(node, scope);
    case 'Unary':
      return node.operator === '+' ? of(node.operand) : `(${node.operator} ${of(node.operand)})`;
    case 'Chain':
      return chain(node, scope);
    case 'Logical':
      return `(${node.operands.map(of).join(` ${node.operator} `)})`;
    case 'Comparison':
      return comparison(node.left, node.operator, node.right, scope);
    case 'Is':
      return `(${of(node.operand)} IS ${node.negated ? 'NOT ' : ''}${node.test})`;
    case 'Between': {
      const { operand, low, high } = node;
      return not(
        node.negated,
        `(${comparison(operand, '>=', low, scope)} AND ${comparison(operand, '<=', high, scope)})`,
      );
    }
    case 'Like': {
      const values = [node.operand, node.pattern].map((it) => scope.translate(it));
      const [operand, pattern] = values.map((value) => asText(value, scope));
      const ignoresCase = node.ignoreCase || values[0].type().postgres === 'citext';
      // Bowler has no default escape character, whereas PostgreSQL's is the backslash.
      const escape = node.escape ? of(node.escape) : "''";
      return not(node.negated, `(${operand} ${ignoresCase ? 'ILIKE' : 'LIKE'} ${pattern} ESCAPE ${escape})`);
    }
    case 'InList': {
      const pairs = node.items.map((item) => comparisonSides(node.operand, item, false, scope));
      // If the items need the operand converted in different ways, the list becomes an OR of equalities.
      if (pairs.some(([left]) => left !== pairs[0][0])) {
        return not(node.negated, `(${pairs.map((pair) => pair.join(' = ')).join(' OR ')})`);
      }
      return `(${pairs[0][0]} ${node.negated ? 'NOT ' : ''}IN (${pairs.map(([, right]) => right).join(', ')}))`;
    }
    case 'Quantified':
      return quantified(node, scope);
    case 'QuantifiedArray':
      return quantifiedArray(node, scope);
    case 'ArrayConstructor':
      return cast(`ARRAY[${node.items.map(of).join(', ')}]`, type());
    case 'ArrayQuery':
      return `ARRAY(${translation.query(node.query, scope)})`;
    case 'Subscripted':
      return subscripted(node, scope);
    case 'Exists':
      return `EXISTS (${translation.query(node.query, scope)})`;
    case 'Subquery':
      return `(${translation.query(node.query, scope)})`;
    case 'WholeRow':
      return `${rangeName(node.table, scope)}.*`;
    case 'Row':
      return `(${node.items.map(of).join(', ')})`;
    case 'Case':
      return caseExpression(node, type, scope);
    case 'Cast':
      // This casts each item, so they need no common type.
      if (node.operand.kind === 'ArrayConstructor' && type().postgres.endsWith('[]'))
        return cast(`ARRAY[${node.operand.items.map(of).join(', ')}]`, type());
      return explicitCast(scope.translate(node.operand), type(), scope);
    case 'Call':
      return call(node, type, scope);
    case 'NextValue':
      translation.isImmutable = false;
      return `nextval(${quoteText(translation.names.qualified(translation.find(['sequence'], node.sequence)))})`;
    case 'Interval':
      return intervalValue(node, scope);
    case 'Parameter':
    case 'Default':
      return refuse(scope.textOf(node));
  }
}

function rangeName(table: Tree.QualifiedName, { translation }: Scope): string {
  const { names } = translation;
  return table.schema
    ? names.qualified(translation.find(['table', 'view', 'synonym'], table))
    : names.column(table.name.key);
}

function column({ table, name }: Tree.ColumnName, scope: Scope): string {
  const { names, isInTable } = scope.translation;
  if (!table || isInTable) return names.column(name.key);
  return `${rangeName(table, scope)}.${names.column(name.key)}`;
}

const isOrdering = (operator: string): boolean => /^[<>]=?$/.test(operator);

function comparison(left: Tree.Expression, operator: string, right: Tree.Expression, scope: Scope): string {
  return `(${comparisonSides(left, right, isOrdering(operator), scope).join(` ${operator} `)})`;
}

/** Translates both operands of a comparison. `isOrdered` means `<` or the like, for which text needs a collation. */
function comparisonSides(left: Tree.Expression, right: Tree.Expression, isOrdered: boolean, scope: Scope): string[] {
  if (left.kind === 'Row' && right.kind === 'Row') {
    const pairs = left.items.map((item, at) => comparisonSides(item, right.items[at], isOrdered, scope));
    return [0, 1].map((side) => `(${pairs.map((pair) => pair[side]).join(', ')})`);
  }
  const [a, b] = [scope.translate(left), scope.translate(right)];
  if (left.kind === 'Row' || right.kind === 'Row')
    return isOrdered ? refuse('the order of a row and a query') : [a.sql, b.sql];
  const first = comparable(a, b.type(), scope);
  return [isOrdered && isText(b.type()) ? collated(first, a.type()) : first, comparable(b, a.type(), scope)];
}

/** Translates a comparison with ANY or ALL of a subquery. */
function quantified({ operand, operator, quantifier, query }: Tree.Quantified, scope: Scope): string {
  const values = (operand.kind === 'Row' ? operand.items : [operand]).map((item) => scope.translate(item));
  const types = scope.columnTypes(scope.textOf(query), values.length);
  const left = values.map((value, at) => {
    const own = value.type();
    if (types[at].family === 'text' && own.family !== 'text') refuse(`a ${own.sql} compared with a query's strings`);
    const compared = comparable(value, types[at], scope);
    const sql = own.ignoresBlanks || types[at].ignoresBlanks ? cast(compared, 'bpchar') : compared;
    return isOrdering(operator) ? collated(sql, types[at]) : sql;
  });
  // When they are compared with a CHAR, the subquery's strings must ignore trailing blanks too.
  const outputs = types.map((type, at) =>
    (values[at].type().isPadded || values[at].type().ignoresBlanks || type.ignoresBlanks) &&
    type.family === 'text' &&
    !type.isPadded
      ? { type: { ...type, postgres: 'bpchar', isPadded: true }, isExact: true }
      : { type },
  );
  return `((${left.join(', ')}) ${operator} ${quantifier} (${scope.translation.query(query, scope, outputs)}))`;
}

function quantifiedArray({ operand, operator, quantifier, array }: Tree.QuantifiedArray, scope: Scope): string {
  // PostgreSQL takes no ESCAPE clause here, so a backslash would be an escape.
  if (operator.endsWith('LIKE')) refuse(`${operator} ${quantifier}`);
  const [value, list] = [scope.translate(operand), scope.translate(array)];
  const [own, { postgres }] = [value.type(), list.type()];
  const holdsText = /^(text|(var)?char\(\d+\))\[\]$/.test(postgres);
  const elements = holdsText && own.family !== 'text' ? cast(list.sql, `${own.postgres}[]`) : list.sql;
  return `(${isOrdering(operator) ? collated(value.sql, own) : value.sql} ${operator} ${quantifier} (${elements}))`;
}

function subscripted({ operand, subscript }: Tree.Subscripted, scope: Scope): string {
  const [first, last] = [subscript.first, subscript.last].map((bound) => (bound ? scope.translate(bound).sql : ''));
  return `(${scope.translate(operand).sql})[${subscript.isSlice ? `${first}:${last}` : first}]`;
}

function caseExpression({ operand, branches, otherwise }: Tree.Case, type: Value['type'], scope: Scope): string {
  const result = (node: Tree.Expression): string => implicitCast(scope.translate(node), type(), scope);
  const parts = branches.map(({ when, then }) => {
    const tests = when.map(({ test, partial }) =>
      operand && !partial ? comparison(operand, '=', test, scope) : scope.translate(test).sql,
    );
    return `WHEN ${tests.join(' OR ')} THEN ${result(then)}`;
  });
  const sql = `CASE ${parts.join(' ')}${otherwise ? ` ELSE ${result(otherwise)}` : ''} END`;
  return type().family === 'decimal' ? cast(sql, type()) : `(${sql})`;
}
