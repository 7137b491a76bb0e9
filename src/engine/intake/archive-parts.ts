// A cloud drive hands over a large folder as several ZIPs, each of them whole and with some of the files.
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
 * ZIPs that lie together and are named alike but for a number are one, where they hold the same folder and no file
 * twice. Their entries then lie in `run-*.zip`, which is no file: a signature over one part must not cover the others.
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
