import {
  type ByteSource,
  type Result,
  SealcheckError,
  type TrustEntry,
  type VerifyOptions,
  readTrustFile,
} from '../engine/index.ts';
import { KNOWN_ISSUERS } from '../engine/trust/known-issuers.ts';
import { verify } from './library.ts';
import { readWhole, sourcesFor } from './sources.ts';

export const STDIN = '-';
const KNOWN = 'known:';

export interface VerifyPathsOptions extends Omit<VerifyOptions, 'trust' | 'policy'> {
  /** Paths of key files or trust exports, or `known:ID` for a known issuer. Nothing else is trusted. */
  trust?: readonly string[] | undefined;
  /** The path of a policy file. */
  policy?: string | undefined;
}

/** Verifies files and folders as one drop. They keep their places below the folder that they have in common. */
export function verifyPaths(paths: readonly string[], options: VerifyPathsOptions = {}): Promise<Result> {
  return verifyArguments(paths, options);
}

/** Like `verifyPaths`, but the path `-` stands for `stdin` if that is given. */
export async function verifyArguments(
  paths: readonly string[],
  options: VerifyPathsOptions,
  stdin?: ByteSource,
): Promise<Result> {
  if (paths.length === 0) throw new SealcheckError('usage', 'Name at least one file or folder to verify.');
  const piped = (names: readonly string[]): ByteSource[] => (stdin && names.includes(STDIN) ? [stdin] : []);
  const onDisk = (names: readonly string[]): string[] => names.filter((name) => !stdin || name !== STDIN);
  const { trust: trustPaths = [], policy: path } = options;
  const trust = [...(await Promise.all(onDisk(trustPaths).map(trustAt))).flat(), ...piped(trustPaths)];
  const policy = path === undefined ? undefined : (piped([path])[0] ?? { path, data: await readWhole(path) });
  return verify([...(await sourcesFor(onDisk(paths))), ...piped(paths)], { ...options, trust, policy });
}

export async function readTrustPaths(
  paths: readonly string[],
  onSkip?: (message: string) => void,
): Promise<TrustEntry[]> {
  const items = (await Promise.all(paths.map(trustAt))).flat();
  const read = items.map(async (item) => ('fingerprint' in item ? item : readTrustFile(item.path, item.data, onSkip)));
  return (await Promise.all(read)).flat();
}

async function trustAt(path: string): Promise<(TrustEntry | { path: string; data: Uint8Array })[]> {
  if (!path.startsWith(KNOWN)) return [{ path, data: await readWhole(path) }];
  const issuer = KNOWN_ISSUERS.find(({ id }) => KNOWN + id === path.toLowerCase());
  if (issuer) return issuer.entries;
  const names = KNOWN_ISSUERS.map(({ id }) => KNOWN + id).join(', ');
  throw new SealcheckError('bad-trust', `${path} is not a known issuer. Sealcheck knows: ${names}.`);
}
