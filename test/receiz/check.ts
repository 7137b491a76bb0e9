import { expect } from 'vitest';
import { examine } from '../../src/engine/examine.ts';
import { verdictOfFinding } from '../../src/engine/finding/finding.ts';
import { receiz } from '../../src/engine/formats/receiz/index.ts';
import { openDrop } from '../../src/engine/intake/drop.ts';
import { EvidenceFile } from '../../src/engine/intake/file.ts';
import { toSource } from '../../src/engine/intake/input.ts';
import { worstVerdict } from '../../src/engine/report/verdict.ts';
import { readTrustFile } from '../../src/engine/trust/read.ts';
import { type Input, type VerifyOptions, verify } from '../../src/node/library.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { type Content, newRoot } from '../support/receiz.ts';
import { type Files, toInputs } from '../support/seals.ts';

export const root = newRoot();

/** The only report on a drop, with the codes of its checks that bar a VERIFIED, and of what it did not check. */
export async function reportOn(inputs: Input[], trust: VerifyOptions['trust'] = root.trust) {
  const { reports } = await verify(inputs, { trust });
  expect(reports).toHaveLength(1);
  const report = reports[0]!;
  const problems = report.checks.filter(({ status }) => status !== 'pass' && status !== 'note').map(({ code }) => code);
  return { ...report, problems, omissions: report.notChecked.map(({ code }) => code) };
}

export const check = (data: Content, path = 'file', trust?: VerifyOptions['trust']) =>
  reportOn([{ path, data }], trust);
export const checkAll = (files: Files, trust?: VerifyOptions['trust']) => reportOn(toInputs(files), trust);
export const verifyAll = (files: Files) => verify(toInputs(files), { trust: root.trust });

const rootAlone = await readTrustFile('root.pem', Buffer.from(root.key.pem));

/** Runs this format alone, so that pictures are not searched for seals, and whatever it throws fails the test. */
export async function verdictAlone(input: Input) {
  const file = new EvidenceFile(toSource(input), nodePlatform);
  const drop = await openDrop([file], async () => []);
  const { findings } = await examine([receiz], drop, rootAlone, { at: new Date(0) });
  expect(findings.flatMap(({ checks }) => checks).filter(({ code }) => code === 'engine.error')).toEqual([]);
  return worstVerdict(findings.map(verdictOfFinding));
}

/** A file that arrives `step` bytes at a time. */
export function inPieces(content: Content, step: number, path = 'file') {
  const bytes = Buffer.from(content);
  async function* stream(start: number, end: number) {
    for (let at = start; at < end; at += step) yield bytes.subarray(at, Math.min(end, at + step));
  }
  return { path, size: bytes.length, stream };
}

/** Replaces text in binary content, and fails where it is not there. */
export function edit(content: Content, from: string | RegExp, to: string) {
  const text = Buffer.from(content).toString('latin1');
  const edited = text.replace(from, to);
  expect(edited).not.toBe(text);
  return Buffer.from(edited, 'latin1');
}
