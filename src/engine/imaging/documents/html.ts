// Finds the pictures on an HTML page. The page is only ever text here: nothing runs or loads.
import { utf8 } from '../../encoding/bytes.ts';
import { decodeDataUri } from '../../encoding/data-uri.ts';
import { decodeText } from '../../encoding/text.ts';
import { enforce } from '../../limits.ts';
import { PageStyles, urlsIn } from './css.ts';
import { type PageElement, elementsOf, holdsSvg, isHtml } from './html-tree.ts';
import { writeSvg } from './inline-svg.ts';

export interface HtmlPicture {
  /** The forms in which it is given, such as those in `src` and `srcset`. Undefined for one in another file. */
  forms: (Uint8Array | undefined)[];
  hidden: boolean;
  /** It is in a place that could also hold a font or a sound. */
  mayBeOtherData?: boolean;
  /** It is an inline SVG whose style the page's CSS rules change. */
  restyled?: boolean;
}

/** Leaves out `href`, since a link's target or a site's icon is not shown on the page. */
const SHOWING_ATTRIBUTES = ['src', 'data', 'poster', 'background'];
const SHOWS_PAGES = /^(?:iframe|object|embed)$/;

/** In the order of the page. */
export function* picturesInHtml(html: string, subject: string, nesting = 0): Generator<HtmlPicture> {
  enforce('documentNesting', nesting, subject);
  const { holders, byId } = collectElements(html, subject);
  const sheets = holders.filter(isScreenSheet).map(({ text }) => text);
  const styles = new PageStyles(sheets);

  for (const element of holders) {
    const { name, attributes, text } = element;
    const hidden = styles.isHidden(element);
    const frame = frameIn(element);
    if (frame) {
      for (const inner of picturesInHtml(frame, subject, nesting + 1))
        yield { ...inner, hidden: hidden || inner.hidden };
    } else if (isHtml(element)) {
      const mayBeOtherData = name !== 'img' && !SHOWS_PAGES.test(name);
      yield { forms: sourcesOf(element).map(decodeDataUri), hidden, mayBeOtherData };
    } else if (isSvgRoot(element)) {
      const { svg, restyled } = writeSvg(element, byId, styles);
      yield { forms: [utf8(svg)], hidden, restyled };
    }
    const css = name === 'style' && isHtml(element) ? text : (attributes.get('style') ?? '');
    for (const bytes of urlsIn(css).map(decodeDataUri))
      if (bytes) yield { forms: [bytes], hidden, mayBeOtherData: true };
  }
}

/** The elements that may hold a picture, and those of the page's SVGs by their ids. */
function collectElements(html: string, subject: string): { holders: PageElement[]; byId: Map<string, PageElement> } {
  const holders: PageElement[] = [];
  const byId = new Map<string, PageElement>();
  let svgElements = 0;
  for (const element of elementsOf(html, subject)) {
    if (mayHoldPicture(element)) holders.push(element);
    if (isHtml(element)) continue;
    enforce('svgElements', ++svgElements, subject);
    const id = element.attributes.get('id');
    if (id && !byId.has(id)) byId.set(id, element);
  }
  return { holders, byId };
}

function mayHoldPicture(element: PageElement): boolean {
  const { name, attributes } = element;
  if (!isHtml(element)) return isSvgRoot(element);
  return (
    name === 'style' ||
    attributes.has('srcdoc') ||
    sourcesOf(element).length > 0 ||
    /url\(/i.test(attributes.get('style') ?? '')
  );
}

function isSvgRoot({ name, parent }: PageElement): boolean {
  return name === 'svg' && !holdsSvg(parent);
}

function isScreenSheet({ name, attributes }: PageElement): boolean {
  return name === 'style' && /^(?:all|screen)?$/i.test(attributes.get('media')?.trim() ?? '');
}

function sourcesOf({ name, attributes }: PageElement): string[] {
  if (name === 'script') return [];
  const sources = SHOWING_ATTRIBUTES.flatMap((key) => attributes.get(key) ?? []).filter(Boolean);
  return [...sources, ...(attributes.get('srcset')?.match(/data:\S*[^\s,]/gi) ?? [])];
}

/** The HTML of a nested page, from `srcdoc` or a data URI. */
function frameIn(element: PageElement): string | undefined {
  const { name, attributes } = element;
  if (name === 'iframe' && attributes.has('srcdoc')) return attributes.get('srcdoc');
  if (!SHOWS_PAGES.test(name)) return undefined;
  const page = decodeDataUri(sourcesOf(element).find((uri) => /^\s*data:text\/html/i.test(uri)) ?? '');
  return page && decodeText(page);
}
