// Emits the reads of a statement's parameters and inputs. A parameter (`?` or `:name`) is a JavaScript value from the
// caller, which must be checked and converted. An input is already in internal form, and comes from the engine: a
// literal that was turned into a parameter, or a column of a trigger's row.
import type { Input, Parameter } from '../compiler/plan/nodes.js';
import { fingerprint } from '../compiler/plan/expressions.js';
import { boundOf, variable, type Operand } from './operand.js';
import { expr } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/**
 * With more parameters than this, a loop converts them into an array, as a variable for each would bloat the method.
 */
const MAX_VARIABLES = 64;

/** Returns what an error message calls a parameter. */
export function describeParameter(index: number, names: readonly string[] | undefined): string {
  return names ? `parameter :${names[index]}` : `parameter ${index + 1}`;
}

/** Emits a parameter. It is checked and converted once, in the prologue, before any row is read. */
export function parameter(builder: ClassBuilder, node: Parameter): Operand {
  const { marshaller, parameterCount, parameterNames } = builder.options;
  const { index, type, fit } = node;
  return builder.once(fingerprint(node), () => {
    const name = parameterNames?.[index];
    const what = describeParameter(index, parameterNames);
    const importer = marshaller.importer(type, fit);
    // A value that is only compared may lie outside its type.
    const bound = fit === 'compare' ? undefined : boundOf(type);
    if (parameterCount <= MAX_VARIABLES) {
      const value = expr`${builder.constant(importer, `to ${type.name}`)}(args[${index}], ${what})`;
      return variable(builder.state(name ?? `param${index + 1}`, value), true, bound);
    }
    const { list, array } = builder.once(parameter, () => {
      const conversions: { index: number; what: string; importer: typeof importer }[] = [];
      const convert = (args: readonly unknown[]): unknown[] =>
        conversions.map((item) => item.importer(args[item.index], item.what));
      return {
        list: conversions,
        array: builder.state('params', expr`${builder.constant(convert, 'convertParameters')}(args)`),
      };
    });
    return variable(expr`${array}[${list.push({ index, what, importer }) - 1}]`, true, bound);
  });
}

/** Emits an input. One that stands for a literal has no bound, as a later execution may bring a larger value. */
export function input(builder: ClassBuilder, node: Input): Operand {
  return builder.once(fingerprint(node), () =>
    variable(
      builder.state(node.name, expr`inputs[${node.position}]`),
      node.nullable,
      node.sample === undefined ? boundOf(node.type) : undefined,
    ),
  );
}
