import { type Result, type Verdict, verify } from 'sealcheck';
import { type SealedRun, generateKeyFiles, sealRun, verifyPaths } from 'sealcheck/node';

const { privateKeyPath, publicKeyPath } = await generateKeyFiles('library');
const sealed: SealedRun = await sealRun('second', { key: privateKeyPath });
const result: Result = await verifyPaths(['second'], { trust: [publicKeyPath] });
const other: Verdict = (await verify([{ path: 'a.txt', data: 'a' }])).verdict;

// @ts-expect-error The types are real: were they `any`, this line would compile.
const wrong: number = result.verdict;

console.log(sealed.runId, wrong, other);
