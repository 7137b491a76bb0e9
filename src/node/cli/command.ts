import { type ParseArgsConfig, parseArgs } from 'node:util';
import { SealcheckError, messageOf } from '../../engine/errors.ts';

/** A subcommand's module. */
export interface Command {
  help: string;
  /** Resolves to the exit code. */
  run(args: string[]): Promise<number>;
}

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

export function parseOptions<const T extends Options>(args: string[], options: T): Parsed<T> {
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true, tokens: true });
  } catch (error) {
    throw new SealcheckError('usage', `${messageOf(error).split(/\.\s/)[0] ?? ''}.`);
  }
  // Letting the last one win would silently drop a policy or a time.
  const names = parsed.tokens.flatMap((token) => (token.kind === 'option' ? token.name : []));
  const repeated = names.find((name, index) => names.indexOf(name) < index && !options[name]?.multiple);
  if (repeated) throw new SealcheckError('usage', `--${repeated} may be given only once.`);
  return parsed;
}
