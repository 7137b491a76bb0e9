import { type Result, verify } from 'sealcheck';

const fetched = async (path: string) => new File([await (await fetch(path)).blob()], path);

/** Each of these needs other WebAssembly modules, or other code that is loaded late. */
export async function verdicts() {
  const trust = [await fetched('/lab.pub')];
  const results: Result[] = [];
  for (const path of ['/seal.svg', '/run.zip', '/report.pdf'])
    results.push(await verify([await fetched(path)], { trust }));
  // @ts-expect-error The types are real: were they `any`, this line would compile.
  const wrong: number[] = results.map(({ verdict }) => verdict);
  return wrong.join(' ');
}
