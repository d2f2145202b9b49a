/** Saves a drawing as a file. */

import type { Drawing } from "./drawing.js";

/** A PNG has this many pixels for each unit of the drawing, so that it is sharp on a slide. */
const PNG_SCALE = 3;

/** Some browsers allow no wider canvas. */
const MAX_PNG_WIDTH = 8192;

function download(address: string, name: string): void {
  const link = document.createElement("a");
  [link.href, link.download] = [address, name];
  link.click();
}

const addressOf = ({ svg }: Drawing): string =>
  `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;

export function saveSvg(drawing: Drawing, name: string): void {
  download(addressOf(drawing), `${name}.svg`);
}

export async function savePng(drawing: Drawing, name: string): Promise<void> {
  const image = new Image();
  image.src = addressOf(drawing);
  await image.decode();
  const [canvas, scale] = [
    document.createElement("canvas"),
    Math.min(PNG_SCALE, MAX_PNG_WIDTH / image.width),
  ];
  [canvas.width, canvas.height] = [scale * image.width, scale * image.height];
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  download(canvas.toDataURL(), `${name}.png`);
}
