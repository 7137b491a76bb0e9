import { expect, it } from 'vitest';
import { parseXml } from '../../src/engine/encoding/xml.ts';

it.each([['href="heeded" l:href="b" x:href="c"'], ['l:href="heeded" x:href="c"'], ['x:href="heeded"']])(
  'lets no attribute of another namespace hide the one that counts in %s',
  (attributes) => {
    const { attributes: read } = parseXml(
      `<use xmlns:l="http://www.w3.org/1999/xlink" xmlns:x="urn:x" ${attributes}/>`,
      'a',
    );
    expect(read.get('href')).toBe('heeded');
  },
);
