import type { TrustEntry } from '../../engine/index.ts';

const NOUNS = {
  key: 'key',
  certificate: 'certificate',
  crl: 'revocation list',
  'log-root': 'log root',
  'sigstore-root': 'root',
  identity: 'identity',
};
const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB'];

export function formatSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${bytes === 1 ? 'byte' : (UNITS[power] ?? '')}`;
}

export function textOf(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === 'string' ? value.trim() : '';
}

/** A fingerprint as people write it, with spaces, colons or capitals, in the form that Sealcheck keeps. */
export function normalizeFingerprint(text: string): string {
  return text.toLowerCase().replace(/^\s*sha-?256:|[\s:-]/g, '');
}

export function nounFor({ kind }: TrustEntry): string {
  return NOUNS[kind];
}
