import { spawnSync } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { toHex } from '../../src/engine/encoding/bytes.ts';
import { encodeBarcode } from '../../src/engine/formats/seal/barcode.ts';
import { encodeRing } from '../../src/engine/formats/seal/ring.ts';
import { sealRun, verifyPaths } from '../../src/node/index.ts';
import { folderWith } from '../support/folders.ts';
import { under } from '../support/seals.ts';
import { RUN, need, openssl, workspace } from './support.ts';
import { seeded } from '../support/property.ts';

const EXAMPLE = {
  sealId: '00112233-4455-4677-8899-aabbccddeeff',
  record:
    '{"barcode_digest":"77d6cc2acd24a4e3949ef2135d4dec30255079a85a91d0bfc7c22015c5f4edd1","inputs_sha256":"44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a","issued_at":"2026-01-01T00:00:00Z","outputs_sha256":"da49349cc4bb366096e7ae0f00a3c69e06c7d30eb0ef6744693dcbd2127c700e","profile":"seal1","public_key":"03a107bff3ce10be1d70dd18e74bc09967e4d6309ba50d5f1ddc8664125531b8","run_id":"run-1","run_manifest_sha256":"923135756928e8f394c6f67aac4b80ee48f168af81e526267db142176f625896","seal_id":"00112233-4455-4677-8899-aabbccddeeff"}',
  signature: 'tFz5GF48e7v1Ck6Q9HY/dQcHellu5Rl+T0eE3XHyr/kTidODtdTFp3TYcR5jIEivbHJnD0zM2b/nV2tLppcgDg==',
  ring: '82d7e8734851ad72eab75c2eee15313a85f73f47c83d98f55687542c20d2f005',
  barcode:
    'SEAL1:H00PE4XS8*+84CHCQLK+PS9UCR845EO$A14DC82U*LEFVIWCO$IX3AM14W:FD52RBC3S3XDW QRDT68*OF*6L3J90MS30-4PP%0UUQPGML2DVDDNYP7F2L7EULI5Y6ADDAKTG I87V7ZLLDG/99OAD/IG1$42+F:F8T3E/8BF20U$A3003GK:BOC2QO1O3CEU63.P9VHJ$-SN66/%K41CO*RDTCTYAYFN-XBS333T7CYNSD1SEIV.EYZEO.0YDBE/SP/F%19Y:RRUU/LV3JHCTGJ+QS7LEGR*$3T34/7M$KE1.1G+PWBOE2BGP9X4J8$12%E4W5',
};

const { randomUUID } = vi.hoisted(() => ({ randomUUID: vi.fn() }));
vi.mock('node:crypto', async (original) => {
  const crypto = await original<typeof import('node:crypto')>();
  return { ...crypto, randomUUID: randomUUID.mockImplementation(crypto.randomUUID) };
});

describe('the format’s worked example', () => {
  async function sealExample() {
    const run = folderWith({ 'results/a.txt': 'a' });
    const d = Buffer.from(Array.from({ length: 32 }, (_, index) => index)).toString('base64url');
    const key = createPrivateKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', d, x: '' } });
    randomUUID.mockReturnValueOnce(EXAMPLE.sealId);
    vi.setSystemTime('2026-01-01T00:00:00Z');
    onTestFinished(() => void vi.useRealTimers());
    await sealRun(run, { key: key.export({ type: 'pkcs8', format: 'der' }), runId: 'run-1' });
    return run;
  }

  test('is reproduced byte for byte', async () => {
    const run = await sealExample();
    const read = (path: string) => readFileSync(join(run, path), 'utf8');
    expect(read('run_manifest.json')).toBe('{"run_id":"run-1"}');
    expect(read('seal/seal.json')).toBe(EXAMPLE.record);
    expect(read('seal/seal.sig')).toBe(`${EXAMPLE.signature}\n`);
    const record = JSON.parse(read('seal/seal.json'));
    expect(toHex(encodeRing(record.seal_id))).toBe(EXAMPLE.ring);
    expect(encodeBarcode({ record, signature: Buffer.from(read('seal/seal.sig'), 'base64') })).toBe(EXAMPLE.barcode);
  });

  test('is what zbarimg reads from seal.png', async (context) => {
    need('zbarimg', context);
    const png = join(await sealExample(), 'seal/seal.png');
    const { stdout } = spawnSync('zbarimg', ['--nodbus', '--quiet', '--raw', png], { encoding: 'utf8' });
    expect(stdout).toBe(`${EXAMPLE.barcode}\n`);
  });
});

test('openssl accepts the signature', async (context) => {
  need('openssl', context);
  const { cwd, run, key } = workspace();
  await sealRun(run, { key, runId: 'Étude №1' });
  openssl(cwd, 'base64 -d -A -in run/seal/seal.sig -out signature');
  const said = openssl(cwd, 'pkeyutl -verify -pubin -inkey lab.pub -rawin -in run/seal/seal.json -sigfile signature');
  expect(said).toContain('Signature Verified Successfully');
});

test('the lines in VERIFY.md accept the run, and fail on each kind of change', async (context) => {
  for (const tool of ['openssl', 'sha256sum']) need(tool, context);
  const awkward = ['a "b".txt', 'back\\slash\\', "$(touch x) 'q'", 'deep/é, ü:{}|&.csv', '-n', '.DS_Store'];
  const { run, key, signer } = workspace({
    ...RUN,
    ...Object.fromEntries(awkward.map((name) => [`results/${name}`, name])),
  });
  await sealRun(run, { key, runId: '```sh ","outputs_sha256":"' });
  const [, lines] = /^```sh\n(.*?)^```$/ms.exec(readFileSync(join(run, 'seal/VERIFY.md'), 'utf8'))!;
  const byHand = () => spawnSync('sh', ['-c', lines!], { cwd: run, encoding: 'utf8' });
  expect(byHand()).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining(signer.fingerprint) });

  const lists = ['inputs/input_hashes.json', 'seal/output_hashes.json'];
  for (const name of [...Object.keys(RUN), ...lists, 'run_manifest.json', 'seal/seal.json', 'results/back\\slash\\']) {
    const path = join(run, name);
    const original = readFileSync(path);
    appendFileSync(path, ' ');
    expect(byHand().status, `${name} changed`).not.toBe(0);
    rmSync(path);
    // The inputs may be left out.
    expect(byHand().status === 0, `${name} removed`).toBe(name === 'inputs/samples.csv');
    writeFileSync(path, original);
  }
  for (const name of ['results/added', 'inputs/added']) {
    writeFileSync(join(run, name), '');
    expect(byHand().status, name).not.toBe(0);
    rmSync(join(run, name));
  }
});

test('any run seals and verifies, and no change of one byte stays VERIFIED', async () => {
  const text = (most: number) =>
    fc.string({
      unit: fc.oneof(
        fc.string({ minLength: 1, maxLength: 1 }),
        fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
      ),
      minLength: 1,
      maxLength: most,
    });
  const name = fc.oneof(
    text(10).filter((each) => !/[/\0]|^\.(_|\.?$)/.test(each)),
    fc.constantFrom(
      '__proto__',
      'seal.json',
      'run_manifest.json',
      'output_hashes.json',
      'seal.png',
      'a.zip',
      'e\u0301',
      '10',
      '9',
    ),
  );
  const path = fc
    .tuple(fc.constantFrom('', '', 'sub/', 'seal/', 'results/', 'inputs/deep/'), name)
    .map((parts) => parts.join(''));
  const files = (minLength: number) =>
    fc
      .uniqueArray(fc.tuple(path, fc.uint8Array({ maxLength: 40 })), {
        minLength,
        maxLength: 4,
        selector: ([each]) => each.normalize('NFC'),
      })
      .map((entries) => Object.fromEntries(entries));
  const runId = text(15).filter((each) => !/\p{Cc}/u.test(each));
  const extra = fc.option(fc.jsonValue({ maxDepth: 2 }), { nil: undefined, freq: 2 });

  await fc.assert(
    fc.asyncProperty(
      runId,
      files(0),
      files(1),
      extra,
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      async (id, inputs, outputs, notes, place, flip) => {
        const content = { ...under('inputs/', inputs), ...under('results/', outputs) };
        const manifest =
          notes === undefined ? {} : { 'run_manifest.json': JSON.stringify({ run_id: id, notes }, undefined, 1) };
        const { run, key, trust } = workspace({ ...content, ...manifest });
        await sealRun(run, { key, runId: id });
        expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');

        for (const each of [...Object.keys(content), 'run_manifest.json']) {
          const original = readFileSync(join(run, each));
          if (original.length === 0) continue;
          writeFileSync(
            join(run, each),
            original.map((byte, at) => (at === place % original.length ? byte ^ flip : byte)),
          );
          expect((await verifyPaths([run], { trust })).verdict, each).toBe('INVALID');
          writeFileSync(join(run, each), original);
        }
      },
    ),
    seeded(12),
  );
}, 0);
