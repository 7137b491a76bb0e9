// Guesses a file's type from its extensions.
import type { EvidenceFile } from '../intake/file.ts';

const FILE_TYPES = new Set(
  'json xml txt md csv html yaml pdf png jpg svg zip tar gz tgz jar whl nupkg deb rpm exe dll msi iso bin'.split(' '),
);
const ARCHIVE_ENDING = /\.(?:zip|jar|whl|nupkg|vsix|tar|tgz|gz)$/i;

/**
 * Whether the file may be of the type that the name suggests. False only if both have known extensions and share none.
 */
export function mayBeOfKind(promisedName: string, { name }: EvidenceFile): boolean {
  const [promised, actual] = [typesIn(promisedName), typesIn(name)];
  return promised.length === 0 || actual.length === 0 || actual.some((type) => promised.includes(type));
}

export function isArchiveName(name: string): boolean {
  return ARCHIVE_ENDING.test(name);
}

function typesIn(name: string): string[] {
  const [, ...endings] = name.toLowerCase().split('.');
  return endings.filter((ending) => FILE_TYPES.has(ending));
}
