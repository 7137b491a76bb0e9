// Converts the pictures embedded in an SVG so that resvg draws them. A browser draws any type, and detects it from the
// content. resvg draws only PNG, JPEG, GIF and SVG, and trusts the declared type. A picture that it skipped could cover
// a seal, or be one.
import { toBase64, utf8 } from '../encoding/bytes.ts';
import { decodeDataUri } from '../encoding/data-uri.ts';
import { decodeText } from '../encoding/text.ts';
import { parseXml } from '../encoding/xml.ts';
import { attempt, orUndefined } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { Platform } from '../platform.ts';
import { enforcePictureSize, rasterKind } from './kind.ts';
import { encodeGrayPng } from './png.ts';
import { loadResvg, simplifySvg } from './resvg.ts';

/** Matches `href` attributes, except `#id` links, of which a plot may have very many. */
const LINK = /(?<=[\s:])href\s*=\s*(?:"(?!#)[^"<]*"|'(?!#)[^'<]*')/g;

/** Whether resvg draws the picture that an `href` gives. */
export function isDrawable(href: string): boolean {
  return /^\s*data:image\/(?:png|jpeg|gif|svg\+xml)[;,]/i.test(href);
}

/** The same SVG, with each picture that it holds in a form that resvg draws. */
export async function withDrawablePictures(svg: string, subject: string, platform: Platform): Promise<string> {
  let pictures = 0;

  async function rewrite(text: string, nesting: number): Promise<string> {
    enforce('documentNesting', nesting, subject);
    let [written, copied] = ['', 0];
    for (const { index, 0: link } of text.matchAll(LINK)) {
      const href = orUndefined(attempt(() => parseXml(`<a ${link}/>`, subject)))?.attributes.get('href');
      const drawable = href && (await replacementFor(href, nesting));
      if (!drawable) continue;
      written += `${text.slice(copied, index)}href="${drawable}"`;
      copied = index + link.length;
    }
    return written + text.slice(copied);
  }

  async function replacementFor(href: string, nesting: number): Promise<string | undefined> {
    const bytes = decodeDataUri(href);
    if (!bytes) return undefined;
    const kind = rasterKind(bytes);
    enforce('documentPictures', ++pictures, subject);
    if (kind) enforcePictureSize(bytes, subject);
    if (kind === 'WebP' || kind === 'AVIF') return dataUri('png', encodeGrayPng(await platform.decodePicture(bytes)));
    if (kind) {
      const type = kind.toLowerCase();
      return href.startsWith(`data:image/${type};`) ? undefined : dataUri(type, bytes);
    }
    if (!/^\s*data:image\/svg/i.test(href)) return undefined;
    const inner = decodeText(bytes);
    const drawable = await rewrite(inner, nesting + 1);
    // Parse the nested SVG now, so that a broken one throws. resvg would silently skip it.
    await loadResvg(platform);
    simplifySvg(drawable);
    return drawable === inner ? undefined : dataUri('svg+xml', utf8(drawable));
  }

  return rewrite(svg, 0);
}

function dataUri(type: string, bytes: Uint8Array): string {
  return `data:image/${type};base64,${toBase64(bytes)}`;
}
