import { describe, expect, it } from 'vitest';
import { dataUri, htmlReport, pdfReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { toPng } from '../support/seals.ts';
import { check, forged, genuine, omissions, outcomes } from './support.ts';

const { svg } = genuine;
const png = dataUri('image/png', await toPng(svg));
const read = (body: string) => check({ 'report.html': htmlReport(body) });
const asSymbol = svg
  .replace('<svg', '<symbol id="seal"')
  .replace('</svg>', '</symbol>')
  .replace(/ width="50mm" height="50mm"/, '');

describe('an HTML page', () => {
  it.each(
    Object.entries({
      inline: svg,
      'inline, with no namespace, in other letter case': svg
        .replace(/ xmlns="http[^"]*"/, '')
        .replace('viewBox', 'VIEWBOX')
        .replaceAll('<path', '<PATH'),
      'inline, with bare attributes and HTML entities': svg.replace(
        '<circle r="64"',
        '<text>a&nbsp;b & c &copy;</text><circle hidden @click=x r=64',
      ),
      'inline and left open': `${svg.replace('</svg>', '')}<p>Text`,
      'defined in one SVG and drawn by another': `<svg style="display:none">${asSymbol}</svg><svg width=200 height=200><use xlink:href="#seal"/></svg>`,
      'after a script that holds a comment mark': `<script>if (a<b) c = "<!--"</script>${svg}`,
      'after an empty comment and a template': `<!--><template><template></template></template>${svg}`,
      'as a PNG': `<img alt="a > b" src='${png}'>`,
      'as a wrapped PNG with references': `<IMG SRC="${png.replace(/.{76}/g, '$&\r\n').replaceAll('+', '&#43;')}">`,
      'as percent-encoded SVG': `<img src="data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}">`,
      'in two sizes': `<img src="${png}" srcset="${png} 1x, ${dataUri('image/svg+xml', svg)} 2x">`,
      'in a style sheet': `<style>.seal { background: url(${png}) }</style>`,
      'in a style attribute': `<div style="background:url(&quot;${png}&quot;)"></div>`,
      'in a frame': `<iframe srcdoc="${svg.replaceAll('"', '&quot;')}"></iframe>`,
      'in HTML inside an SVG': `<svg><foreignObject><div><img src="${png}"></div></foreignObject></svg>`,
    }),
  )('shows a seal %s', async (_, body) => {
    expect(outcomes(await read(body))).toEqual(['VERIFIED']);
  });

  it.each(
    Object.entries({
      comment: `<!-- ${svg} <img src="${png}"> -->`,
      script: `<script>const seal = \`${svg}\`</script>`,
      'script that writes a script': `<script><!-- <script></script> ${svg} --></script>`,
      template: `<template><template></template>${svg}<img src="${png}"></template>`,
      textarea: `<textarea>${svg}</textarea>`,
      noscript: `<noscript><img src="${png}"></noscript>`,
      attribute: `<p title='${svg}'>`,
      link: `<a href="${png}">Download</a>`,
      'CSS comment': `<style>/* a { background: url(${png}) } */</style>`,
    }),
  )('does not show a seal in a %s', async (_, body) => {
    expect(codes(await read(body), 'unverified')).toEqual(['seal.not-found']);
  });

  it('gives each seal its own report', async () => {
    expect(outcomes(await read(svg + forged + svg))).toEqual(['VERIFIED', 'INVALID', 'VERIFIED']);
  });

  it('holds an inline seal’s metadata against its drawing', async () => {
    expect(outcomes(await read(svg.replace(/<signature>.{8}/, '<signature>AAAAAAAA')))).toEqual(['INVALID']);
  });

  it('shows the pages of a PDF inside it', async () => {
    const pdf = dataUri('application/pdf', await pdfReport([{ seals: [{ svg }] }]));
    expect(outcomes(await read(`<embed src="${pdf}">`))).toEqual(['VERIFIED 1']);
  });

  it('says that a picture could not be opened', async () => {
    const result = await read(`${svg}<img src="${png.slice(0, 2002)}">`);
    expect(outcomes(result)).toEqual(['VERIFIED']);
    expect(omissions(result)).toContain('seal.unread-pictures');
  });

  it('is known by its content, in UTF-16 too', async () => {
    const page = Buffer.from(`\ufeff<!-- saved -->\r\n${htmlReport(svg)}`, 'utf16le');
    expect(outcomes(await check({ download: page }))).toEqual(['VERIFIED']);
  });
});
