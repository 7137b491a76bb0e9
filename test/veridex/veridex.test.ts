import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type VerifyOptions, readTrustFile, verify } from '../../src/node/index.ts';
import { WHILE_VALID, makeCpoe, newIssuer } from '../support/corsair.ts';
import { sealTrailer } from '../support/receiz-carriers.ts';
import { newRoot } from '../support/receiz.ts';
import { codes, verdicts } from '../support/results.ts';
import { type Files, sha256, toInputs } from '../support/seals.ts';
import { makeAuditLines, makeVeridex } from '../support/veridex.ts';
import { seeded } from '../support/property.ts';

const RUNS = seeded(200);
const json = JSON.stringify;
const { response, packaged, logRoot } = makeVeridex();
const trust = [{ path: 'root.json', data: json(logRoot) }];
const check = (files: Files, options?: VerifyOptions) => verify(toInputs(files), options);

/** The response with the member at a dotted path replaced, or with `undefined`, removed. */
function changed(path: string, value: unknown) {
  const copy = JSON.parse(json(response));
  const names = path.split('.');
  names.slice(0, -1).reduce((object, name) => object[name], copy)[names.at(-1)!] = value;
  return json(copy);
}

describe('a receipt', () => {
  const answer = { ...response.attestation, is_valid: true };

  test.each([
    response,
    packaged,
    packaged.package,
    response.receipt,
    answer,
    logRoot,
    { ...response, attestation: null },
  ])('is recognised and UNVERIFIED, with nothing shown as signed (%#)', async (object) => {
    const { reports } = await check({ file: json(object, null, 2) });
    expect(reports).toMatchObject([{ format: 'veridex', verdict: 'UNVERIFIED', nextStep: {} }]);
    expect(json(reports)).not.toContain('"signed":true');
  });

  test.each([
    { receipt: { receipt_id: 'r-1', timestamp: '', total: 5 }, merkle_root: '' },
    { prev_hash: '', timestamp: '', index: 1 },
    { log_size: 3, root: '/' },
  ])('is not seen in %j', async (object) => {
    expect((await check({ file: json(object) })).reports).toMatchObject([{ format: 'unknown' }]);
  });

  test.each([
    ['receipt', undefined, 'members'],
    ['receipt.input_hash', undefined, 'members'],
    ['merkle_root', undefined, 'members'],
    ['inclusion_proof.leaf_count', '5', 'members'],
    ['attestation.receipt_digest', null, 'members'],
    ['inclusion_proof.leaf_count', 2, 'index'],
    ['attestation.log_size', 0, 'index'],
    ['attestation.merkle_root', sha256('other'), 'root-copies'],
    ['log_entry.index', 1, 'index-copies'],
    ['attestation.log_index', 1, 'index-copies'],
  ])('with %s as %j is INVALID', async (path, value, code) => {
    const result = await check({ file: changed(path, value) }, { trust });
    expect([result.verdict, codes(result, 'fail')]).toEqual(['INVALID', [`veridex.${code}`]]);
  });

  test('that names a member twice is INVALID', async () => {
    expect(codes(await check({ file: json(response).replace('{', '{"merkle_root":"",') }), 'fail')).toEqual([
      'veridex.repeated',
    ]);
  });

  test.each([
    ['attestation.failure_reason', 'ANCHOR_MISMATCH'],
    ['attestation.receipt_digest', sha256('other')],
    ['inclusion_proof.path', [{ sibling: 1 }]],
    ['merkle_root', logRoot.root.toUpperCase()],
  ])('with %s as %j is not called altered', async (path, value) => {
    expect((await check({ file: changed(path, value) })).verdict).toBe('UNVERIFIED');
  });

  test('notes a supplied text that has its hash, and holds no other against it', async () => {
    const result = await check({ file: json(response), request: json({ input: 'What is 6 times 7?' }), reply: '42' });
    expect(codes(result, 'note')).toEqual(expect.arrayContaining(['veridex.input', 'veridex.output']));
    const other = await check({ file: json(response), reply: '43' });
    expect([other.verdict, codes(other, 'note').includes('veridex.output')]).toEqual(['UNVERIFIED', false]);
  });

  test('and its root are not taken for the source of a CPOE beside them', async () => {
    const issuer = newIssuer();
    const files = { cpoe: makeCpoe(issuer), file: json(response), root: json(logRoot) };
    expect(verdicts(await check(files, { trust: issuer.trust, at: WHILE_VALID }))).toEqual(['UNVERIFIED', 'VERIFIED']);
  });
});

describe('a saved log root', () => {
  test.each([response, packaged])('that is trusted gives PARTIAL, and the proof is drawn (%#)', async (object) => {
    const [report] = (await check({ file: json(object) }, { trust })).reports;
    expect(report!.verdict).toBe('PARTIAL');
    expect(report!.exhibits.at(-1)).toMatchObject({ kind: 'proof', status: 'pass', root: logRoot.root });
  });

  test('that comes with the receipt is only offered', async () => {
    const { verdict, reports } = await check({ file: json(response), root: json(logRoot) });
    const offer = reports[0]!.signers[0]!.offer!;
    expect([verdict, offer.fingerprint]).toEqual(['UNVERIFIED', sha256(Buffer.from(logRoot.root, 'hex'))]);
    expect((await check({ file: json(response) }, { trust: [offer] })).verdict).toBe('PARTIAL');
    for (const limit of [{ revoked: true }, { role: 'issuer' as const }, { validUntil: '2026-01-01' }]) {
      expect((await check({ file: json(response) }, { trust: [{ ...offer, ...limit }] })).verdict).toBe('UNVERIFIED');
    }
  });

  test('vouches neither for another log, nor for itself posing as an entry', async () => {
    const posing = { receipt_digest: logRoot.root, log_index: 0, log_size: 1, inclusion_proof_path: [] };
    const forged = { receipt: response.receipt, attestation: { ...response.attestation, ...posing } };
    const files = { forged: json(forged), other: json(makeVeridex({ output: '43' }).response) };
    expect(verdicts(await check(files, { trust }))).toEqual(['UNVERIFIED', 'UNVERIFIED']);
  });

  test.each([{ root: 'abc' }, { log_size: -1 }])('with %j is refused', async (members) => {
    const bytes = Buffer.from(json({ ...logRoot, ...members }));
    await expect(readTrustFile('root.json', bytes)).rejects.toMatchObject({ code: 'bad-trust' });
  });
});

describe('an audit export', () => {
  const lines = makeAuditLines(6);

  test.each([
    [lines, { events: 6, links: 5, gaps: 0, breaks: 0 }],
    [lines.toReversed(), { events: 6, links: 5, gaps: 0, breaks: 0 }],
    [lines.slice(0, 1), { events: 1, links: 0, gaps: 0, breaks: 0 }],
    [lines.toSpliced(2, 1), { events: 5, links: 3, gaps: 1, breaks: 0 }],
    [lines.toSpliced(2, 0, lines[2]!), { events: 7, links: 5, gaps: 0, breaks: 1 }],
    [lines.with(2, lines[2]!.replace(sha256('event 2'), 'ab')), { events: 6, links: 4, gaps: 0, breaks: 1 }],
  ])('%# holds $1', async (some, claims) => {
    expect((await check({ file: some.join('\n') })).reports).toMatchObject([{ verdict: 'UNVERIFIED', claims }]);
  });

  test.each([lines.join('\n').slice(0, -9), lines.join('\n').replace('"route"', '"path"')])(
    'with a line that lacks members is INVALID (%#)',
    async (file) => expect(codes(await check({ file }), 'fail')).toEqual(['veridex.members']),
  );

  test.each(['utf8', 'utf16le'] as const)('in %s reads the same in chunks of any size', async (encoding) => {
    const bytes = Buffer.from(`\ufeff${makeAuditLines(30).toSpliced(25, 1).join('\r\n')}\r\n`, encoding);
    const inChunks = (step: number) => ({
      path: 'audit',
      size: bytes.length,
      async *stream(start: number, end: number) {
        for (let at = start; at < end; at += step) yield bytes.subarray(at, Math.min(end, at + step));
      },
    });
    const { reports } = await verify([inChunks(bytes.length)]);
    expect(reports[0]!.checks.find(({ code }) => code === 'veridex.gaps')!.message).toContain('26');
    for (const step of [1, 7]) expect((await verify([inChunks(step)])).reports).toEqual(reports);
  });

  test('with an endless line is past a limit', async () => {
    await expect(check({ file: `${lines[0]}\n${'x'.repeat(17 << 20)}` })).rejects.toMatchObject({ code: 'limit' });
  });
});

test.each([json(response), makeAuditLines(3).join('\n')])('a Receiz trailer is judged apart (%#)', async (text) => {
  const root = newRoot();
  const { reports } = await check({ file: sealTrailer(root, text) }, { trust: root.trust });
  expect(reports).toMatchObject([
    { format: 'receiz', verdict: 'VERIFIED' },
    { format: 'veridex', verdict: 'UNVERIFIED', files: ['file'] },
  ]);
});

test('no edit breaks the check or gives VERIFIED', async () => {
  const paths = Object.entries(response).flatMap(([name, value]) => [
    name,
    ...(typeof value === 'object' ? Object.keys(value).map((inner) => `${name}.${inner}`) : []),
  ]);
  const reshaped = fc.tuple(fc.constantFrom(...paths), fc.jsonValue({ maxDepth: 2 })).map((edit) => changed(...edit));
  const spliced = fc
    .tuple(
      fc.constantFrom(json(packaged), json(logRoot), makeAuditLines(3).join('\n')),
      fc.nat(),
      fc.string({ maxLength: 2 }),
    )
    .map(([text, pick, put]) => text.slice(0, pick % text.length) + put + text.slice((pick % text.length) + 1));
  const property = fc.asyncProperty(fc.oneof(reshaped, spliced), async (file) => {
    const result = await check({ file }, { trust });
    expect(result.verdict).not.toBe('VERIFIED');
    expect(codes(result, 'unverified')).not.toContain('engine.error');
  });
  await fc.assert(property, RUNS);
});
