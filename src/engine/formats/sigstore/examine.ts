// Turns the Sigstore files of a drop into one finding per artifact, built from all the bundles that name it.
import { groupBy, mapConcurrently, memoize, unique } from '../../collections.ts';
import { MalformedError } from '../../errors.ts';
import type { Finding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import { checkArtifact } from '../../pairing/artifact.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import type { Want } from '../../pairing/want.ts';
import type { Context, Recognised } from '../format.ts';
import { type Attestation, attestationsIn } from './artifacts.ts';
import { checkBundle } from './check-bundle.ts';
import { toFinding } from './report.ts';

/** What one report is made from. */
interface Group {
  attestations: Attestation[];
  wants: Want[];
}

/** How many checks to run at once. WebCrypto runs on other threads, so they overlap well. */
const CONCURRENCY = 32;

export async function recogniseSigstore(
  files: readonly EvidenceFile[],
  context: Context,
): Promise<Recognised | undefined> {
  const attestations = (await mapConcurrently(files, attestationsIn)).flat();
  if (attestations.length === 0) return undefined;
  return {
    evidence: unique(attestations.map(({ file }) => file)),
    wants: () => attestations.flatMap(({ wants }) => wants),
    check: async (pairs) => ({ findings: await checkAll(attestations, pairs, context) }),
  };
}

async function checkAll(attestations: readonly Attestation[], pairs: Pairs, context: Context): Promise<Finding[]> {
  const byFile = groupBy(attestations, ({ file }) => file);
  const absentIn = memoize((file: EvidenceFile) =>
    unique(
      (byFile.get(file) ?? []).flatMap(({ wants }) =>
        wants.filter((want) => pairs.isAbsent(want)).map(({ names, digest }) => names[0] ?? digest?.value ?? ''),
      ),
    ),
  );
  const check = memoize(({ file, bundle, wants: [want] }: Attestation) =>
    inFile(file.path, () => checkBundle(bundle, want && pairs.of(want).matches[0], context)),
  );

  async function report({ attestations: members, wants }: Group): Promise<Finding> {
    const files = unique(members.map(({ file }) => file));
    const artifact = await checkArtifact(wants, pairs, 'sigstore.artifact', 'signed');
    const checked = await mapConcurrently(members, check, CONCURRENCY);
    return toFinding(files, checked, artifact, artifact.covered.length > 0 ? files.flatMap(absentIn) : []);
  }
  return mapConcurrently(groupsOf(byFile, pairs), report, CONCURRENCY);
}

/**
 * Groups attestations by artifact, one group per report. A bundle file whose artifacts are all absent forms its own
 * group. An unreadable bundle joins every group that its file contributes to.
 */
function groupsOf(byFile: ReadonlyMap<EvidenceFile, Attestation[]>, pairs: Pairs): Group[] {
  const groups: Group[] = [];
  const paired: { artifact: EvidenceFile; want: Want; members: Attestation[] }[] = [];
  for (const attestations of byFile.values()) {
    const unread = attestations.filter(({ bundle }) => bundle instanceof MalformedError);
    const before = paired.length;
    for (const attestation of attestations) {
      for (const want of attestation.wants) {
        const [artifact] = [...pairs.of(want).differs, ...pairs.of(want).matches];
        if (artifact) paired.push({ artifact, want, members: [attestation, ...unread] });
      }
    }
    if (paired.length === before) groups.push({ attestations, wants: attestations.flatMap(({ wants }) => wants) });
  }
  const present = [...groupBy(paired, ({ artifact }) => artifact).values()].map((all) => ({
    attestations: unique(all.flatMap(({ members }) => members)),
    wants: all.map(({ want }) => want),
  }));
  return [...present, ...groups];
}
