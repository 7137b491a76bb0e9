// Cloud drives download a large folder as several complete ZIPs, each with some of the files. This rejoins them.
import { groupBy } from '../collections.ts';
import { partsOf } from './document-kind.ts';
import { EvidenceFile } from './file.ts';
import { bytesSource } from './source.ts';

const PART_NUMBER = /-\d{3}(?=\.zip$)/i;

export interface Joined {
  parts: EvidenceFile[];
  entries: EvidenceFile[];
}

/**
 * Joins ZIPs in one folder whose names differ only in a part number, if they hold the same top folder and no file
 * twice. The entries move into a virtual archive such as `run-*.zip`, so that a signature over one part cannot cover
 * the others.
 */
export function joinParts(archives: ReadonlyMap<EvidenceFile, EvidenceFile[]>): Joined[] {
  const numbered = [...archives.keys()].filter(({ path }) => PART_NUMBER.test(path));
  return [...groupBy(numbered, ({ path }) => path.replace(PART_NUMBER, '-*'))].flatMap(([path, parts]) => {
    const all = parts.flatMap((part) => [...partsOf(part, archives.get(part) ?? [])]);
    const tops = new Set(all.map(([name]) => name.slice(0, name.indexOf('/') + 1)));
    const isOneFolder =
      tops.size === 1 && !tops.has('') && new Set(all.map(([name]) => name.toLowerCase())).size === all.length;
    const [first, second] = parts;
    if (!first || !second || !isOneFolder) return [];
    const { platform, container } = first;
    const ownPath = container ? path.slice(container.path.length) : path;
    const whole = new EvidenceFile(bytesSource(ownPath, first.head), platform, container, { head: first.head });
    return { parts, entries: all.map(([name, file]) => file.movedTo(whole, name)) };
  });
}
