import type { Signer, TrustEntry } from '../../engine/index.ts';
import type { NamedBlob } from '../../worker/api.ts';
import { ask } from '../../worker/bridge.ts';
import sampleKey from './sample-key.json';

export interface Sample {
  title: string;
  description: string;
  /** Names in public/samples, which `npm run samples` writes. */
  files: string[];
  keys: string[];
}

export const SAMPLES: readonly Sample[] = [
  { title: 'Genuine', description: 'A sealed run, just as it was issued.', files: ['genuine.zip'], keys: ['lab.pem'] },
  {
    title: 'Altered output',
    description: 'The same run, with one number changed.',
    files: ['altered-output.zip'],
    keys: ['lab.pem'],
  },
  {
    title: 'Swapped ring',
    description: 'A seal pieced together from two real ones.',
    files: ['swapped-ring.svg'],
    keys: ['lab.pem'],
  },
  {
    title: 'COSE signature',
    description: 'Release notes, signed under a certificate.',
    files: ['notes.txt.cose', 'notes.txt'],
    keys: ['root.pem'],
  },
  {
    title: 'Logged statement',
    description: 'With a receipt from a transparency log.',
    files: ['statement.cose'],
    keys: ['root.pem', 'log.jwks'],
  },
  {
    title: 'Corsair CPOE',
    description: 'A signed summary of tested controls.',
    files: ['controls.jwt'],
    keys: ['did.json'],
  },
  {
    title: 'Build provenance',
    description: 'A package, with Sigstore’s proof of who built it.',
    files: ['widget-1.4.0.tgz', 'attestations.json'],
    keys: ['trusted_root.json', 'identity.json'],
  },
  {
    title: 'Timestamp',
    description: 'Proof that a text existed on a date.',
    files: ['minutes.txt.tsr', 'minutes.txt'],
    keys: ['timestamps.pem'],
  },
];

export async function loadSample({
  files,
  keys,
}: Pick<Sample, 'files' | 'keys'>): Promise<{ files: NamedBlob[]; trust: TrustEntry[] }> {
  return { trust: await loadTrust(keys), files: await Promise.all(files.map(load)) };
}

/** Gets the worker ready while the user is still finding a file. If it fails, the first check will say why. */
export async function warmUp(): Promise<void> {
  await loadSample({ files: ['seal.svg'], keys: ['lab.pem'] })
    .then((sample) => ask('warmUp', sample))
    .catch(() => undefined);
}

/** A scan or a photo of the sample seal, with that seal's key. */
export async function withSampleKey(picture: NamedBlob): ReturnType<typeof loadSample> {
  return { trust: await loadTrust(['lab.pem']), files: [picture] };
}

/** Whether the sample key signed a file that the user added, as opposed to a sample opened from the first screen. */
export function isSampleKeyOutsideSample({ fingerprint, sample }: Signer): boolean {
  return fingerprint === sampleKey.fingerprint && !sample;
}

async function loadTrust(keys: string[]): Promise<TrustEntry[]> {
  const entries = await Promise.all(keys.map(async (name) => (await ask('readTrust', await load(name))).entries));
  return entries.flat().map((entry) => ({ ...entry, name: 'Sample key', sample: true }));
}

async function load(path: string): Promise<NamedBlob> {
  const response = await fetch(`./samples/${path}`).catch(() => undefined);
  if (!response?.ok) throw new Error('The sample could not be loaded. Go online once, and reload.');
  return { path, data: await response.blob() };
}
