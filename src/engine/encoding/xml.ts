import { SaxesParser } from 'saxes';
import { MalformedError, SealcheckError, messageOf } from '../errors.ts';
import { enforce } from '../limits.ts';

export interface XmlElement {
  namespace: string;
  name: string;
  /**
   * Keyed by local name. If names clash, the attribute that an SVG renderer would use wins: `href`, then `xlink:href`,
   * then any other namespace.
   */
  attributes: Map<string, string>;
  children: XmlElement[];
  /** The element's own text, without its children's. */
  text: string;
}

const rankOf = (namespace: string): number => ['http://www.w3.org/1999/xlink', ''].indexOf(namespace);
const PLAIN_ENTITY = /<!ENTITY\s+([\w.-]+)\s+(["'])([^"'&<%]{0,200})\2\s*>/g;

/** Parses well-formed XML. Nothing outside the text is ever loaded. */
export function parseXml(text: string, subject: string): XmlElement {
  const document: XmlElement = { namespace: '', name: '', attributes: new Map(), children: [], text: '' };
  const open = [document];
  const addText = (content: string): void => {
    (open.at(-1) ?? document).text += content;
  };
  const parser = new SaxesParser({ xmlns: true });
  // Illustrator declares its namespaces through entities. Define only short entities with no nested references, which
  // cannot expand exponentially. All others stay undefined.
  parser.on('doctype', (doctype) => {
    for (const [, name = '', , value = ''] of doctype.matchAll(PLAIN_ENTITY)) parser.ENTITIES[name] = value;
  });
  parser.on('opentag', (tag) => {
    enforce('xmlDepth', open.length, subject);
    const ranked = Object.values(tag.attributes).sort((a, b) => rankOf(a.uri) - rankOf(b.uri));
    const attributes = new Map(ranked.map(({ local, value }) => [local, value]));
    const element: XmlElement = { namespace: tag.uri, name: tag.local, attributes, children: [], text: '' };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  let ending = false;
  try {
    parser.write(text);
    ending = true;
    parser.close();
  } catch (error) {
    if (error instanceof SealcheckError) throw error;
    throw new MalformedError(
      ending ? 'it ends too early, as if it was cut off' : `its XML is broken (${messageOf(error)})`,
    );
  }
  const [root] = document.children;
  if (!root) throw new MalformedError('it holds no XML element');
  return root;
}

/** The element and everything inside it, in document order. */
export function descendants(element: XmlElement, found: XmlElement[] = []): XmlElement[] {
  found.push(element);
  for (const child of element.children) descendants(child, found);
  return found;
}
