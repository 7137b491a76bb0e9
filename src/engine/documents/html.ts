// Finds the pictures that an HTML page holds in itself. The page is only ever text here: nothing runs or loads.
import { utf8 } from '../encoding/bytes.ts';
import { decodeDataUri } from '../encoding/data-uri.ts';
import { SVG_NAMESPACE } from '../encoding/write-xml.ts';
import type { XmlElement } from '../encoding/xml.ts';
import { enforce } from '../limits.ts';
import { type Token, tokenize } from './html-tokens.ts';
import { writeSvg } from './inline-svg.ts';

type StartTag = Extract<Token, { kind: 'start' }>;

/** The forms in which one picture is given, such as those in `src` and `srcset`. */
export type Forms = Uint8Array[];

/** HTML elements that end an SVG which was left open (HTML Standard, 13.2.6.5). */
const BREAKS_OUT =
  /^(?:b|big|blockquote|body|br|center|code|d[dlt]|div|em|embed|h[1-6]|head|hr|i|img|li|listing|menu|meta|nobr|[ou]l|p|pre|ruby|s|small|span|strong|strike|su[bp]|table|tt|u|var)$/;
/** SVG elements whose content is HTML again. */
const HOLDS_HTML = /^(?:foreignobject|desc|title)$/;
/** A link's target or a site's icon is not on the page. */
const SHOWING_ATTRIBUTES = ['src', 'data', 'poster', 'background'];
const CSS_COMMENT_OR_URL = /\/\*.*?(?:\*\/|$)|url\(\s*(?:"([^"]*)|'([^']*)|([^)]*))/gis;

/** In the order of the page. */
export function* picturesInHtml(html: string, subject: string, nesting = 0): Generator<Forms> {
  enforce('documentNesting', nesting, subject);
  const found: (XmlElement | Forms | { frame: string })[] = [];
  const byId = new Map<string, XmlElement>();
  const open: XmlElement[] = [];
  const inSvg = (): boolean => open.length > 0 && !HOLDS_HTML.test(open.at(-1)?.name ?? '');
  const addUris = (uris: string[]): void => {
    const forms = uris.flatMap((uri) => decodeDataUri(uri) ?? []);
    if (forms.length > 0 && templates === 0) found.push(forms);
  };
  const addCss = (css: string): void => {
    for (const [, double, single, bare] of css.matchAll(CSS_COMMENT_OR_URL)) {
      addUris([(double ?? single ?? bare ?? '').replace(/\\\r?\n|\\(?=[^\da-f])/gi, '')]);
    }
  };
  let templates = 0;
  let lastOpened: string | undefined;

  function startSvgElement({ name, attributes, selfClosing }: StartTag): void {
    const parent = inSvg() ? open.at(-1) : undefined;
    // HTML ignores `xmlns`. It is kept inside metadata, which is never drawn, for the copy of a seal's record.
    const isMetadata = parent && (parent.name === 'metadata' || parent.namespace !== SVG_NAMESPACE);
    const namespace = isMetadata ? (attributes.get('xmlns') ?? parent.namespace) : SVG_NAMESPACE;
    const element: XmlElement = { namespace, name, attributes, children: [], text: '' };
    const id = attributes.get('id');
    if (templates === 0 && id && !byId.has(id)) byId.set(id, element);
    if (parent) parent.children.push(element);
    else if (templates === 0) found.push(element);
    if (!selfClosing) enforce('xmlDepth', open.push(element), subject);
  }

  function startHtmlElement({ name, attributes }: StartTag): void {
    if (name === 'template') templates++;
    lastOpened = name;
    const sources = name === 'script' ? [] : SHOWING_ATTRIBUTES.flatMap((key) => attributes.get(key) ?? []);
    addUris([...sources, ...(attributes.get('srcset')?.match(/data:\S*[^\s,]/gi) ?? [])]);
    addCss(attributes.get('style') ?? '');
    const frame = name === 'iframe' && templates === 0 && attributes.get('srcdoc');
    if (frame) found.push({ frame });
  }

  for (const token of tokenize(html, inSvg)) {
    if (token.kind === 'text') {
      const parent = open.at(-1);
      if (lastOpened === 'style') addCss(token.text);
      else if (parent) parent.text += token.text;
    } else if (token.kind === 'start') {
      if (BREAKS_OUT.test(token.name)) while (inSvg()) open.pop();
      if (inSvg() || token.name === 'svg') startSvgElement(token);
      else startHtmlElement(token);
    } else {
      lastOpened = undefined;
      const index = open.findLastIndex(({ name }) => name === token.name);
      if (index >= 0) open.length = index;
      else if (token.name === 'template' || BREAKS_OUT.test(token.name)) while (inSvg()) open.pop();
      if (index < 0 && token.name === 'template' && templates > 0) templates--;
    }
  }

  for (const item of found) {
    if (Array.isArray(item)) yield item;
    else if ('frame' in item) yield* picturesInHtml(item.frame, subject, nesting + 1);
    else yield [utf8(writeSvg(item, byId))];
  }
}
