import sharp from 'sharp';

/** Chromium's fake camera plays this file, which is read again each time that the camera opens. */
export const cameraFlags = (film: string) => [
  '--use-fake-device-for-media-stream',
  `--use-file-for-fake-video-capture=${film}`,
];

/** A picture as a film of one grey frame. */
export async function toFilm(picture: Buffer) {
  const { data, info } = await sharp(picture)
    .removeAlpha()
    .extractChannel(0)
    .raw()
    .toBuffer({ resolveWithObject: true });
  const header = `YUV4MPEG2 W${info.width} H${info.height} F10:1 Ip A1:1 C420jpeg\nFRAME\n`;
  return Buffer.concat([Buffer.from(header), data, Buffer.alloc(data.length / 2, 128)]);
}
