import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import cose from 'cose-js';
import { verifyPaths } from '../../dist/lib/node/index.js';
import { makeCpoe, newIssuer } from '../support/corsair.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { inApp, inBareWorker } from './browser.ts';
import { print, race, timed, writeFiles } from './measure.ts';
import { PEERS } from './peers.ts';

export const byLibrary = (path: string, trust: string) =>
  timed(async () => {
    const { verdict } = await verifyPaths([path], { trust: [trust] });
    if (verdict !== 'VERIFIED') throw new Error(`${path} is ${verdict}`);
  });

function thousand(folder: string, key: string, make: (index: number) => string | Uint8Array) {
  const drop = join(folder, 'drop');
  const paths = writeFiles(drop, Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [index, make(index)])));
  return { drop, paths, trust: writeFiles(folder, { key })[0] };
}

export async function statements(folder: string) {
  const signer = keySigner();
  const { drop, paths, trust } = thousand(folder, signer.trust[0].data, (index) => sign1(signer, `{"build":${index}}`));
  const key = { x: Buffer.from(signer.jwk.x!, 'base64url'), y: Buffer.from(signer.jwk.y!, 'base64url') };
  const coseJs = async () => {
    for (const path of paths) await cose.sign.verify(await readFile(path), { key });
  };
  const [library, app, peer] = await race(
    3,
    () => byLibrary(drop, trust),
    () => inApp(drop, trust),
    () => timed(coseJs),
  );
  print('1,000 ES256 statements, by library', library, 'cose-js', peer);
  print('The same in the app', app, 'cose-js in Node', peer);
}

export async function cpoes(folder: string) {
  const issuer = newIssuer();
  const { drop, paths, trust } = thousand(folder, issuer.didJson(), () => makeCpoe(issuer, { issuedAt: new Date() }));
  const files = paths.map((path) => ({ text: () => readFile(path, 'utf8') }));
  const [library, peer] = await race(
    5,
    () => byLibrary(drop, trust),
    () => timed(() => PEERS.jose(files, issuer.jwk)),
  );
  print('1,000 CPOEs, by library', library, 'jose', peer);
  const [app, bare] = await race(
    3,
    () => inApp(drop, trust),
    () => inBareWorker('jose', paths, issuer.jwk),
  );
  print('The same in the app', app, 'jose', bare);
}
