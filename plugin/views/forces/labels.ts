import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { wgsl } from "../../../src/gpu/module.js";
import { float } from "../../../src/gpu/wgsl.js";
import { createTextTexture, paintText, TEXT_REFRESH, themeOf, THEMES } from "../drawing/canvas.js";
import { stripIndices } from "../drawing/geometry.js";
import { screenWgsl } from "../drawing/sceneWgsl.js";
import { ViewMaterial } from "../drawing/viewMaterial.js";
import type { ViewSource } from "../viewSource.js";

/** Text beyond the tip of an arrow. In grid units. */
export interface Label {
  readonly text: string;
  readonly color: Color3;
  readonly tip: Vector3;
  readonly along: Vector3;
}

/** More would hide each other. */
export const MOST_LABELS = 8;
/** Of a label's cell in the texture, in CSS pixels. */
const [WIDTH, HEIGHT] = [132, 24];

/** `cell` holds a corner of the label's quad, its row in the texture, and the width of its text. */
const vertex = wgsl({ imports: [screenWgsl] })`
attribute position: vec3f;
attribute along: vec3f;
attribute cell: vec4f;
varying texel: vec2f;

const SIZE: vec2f = vec2f(${float(WIDTH)}, ${float(HEIGHT)});
const GAP: f32 = 3.0;

fn placeVertex() {
  let tip: vec4f = project(vertexInputs.position);
  let ahead: vec4f = uniforms.worldViewProjection * vec4f(vertexInputs.along, 0.0);
  let onScreen: vec2f = (ahead.xy * tip.w - tip.xy * ahead.w) * uniforms.screen.xy;
  let away: vec2f = onScreen / max(max(abs(onScreen.x), abs(onScreen.y)), 1e-18);
  let offset: vec2f = away * (0.5 * vec2f(vertexInputs.cell.w, SIZE.y) + GAP) + (vertexInputs.cell.xy - 0.5) * SIZE;
  // Whole pixels keep the text sharp.
  let pixel: vec2f = 0.5 * uniforms.screen.xy * (tip.xy / tip.w + 1.0) + offset * uniforms.screen.z;
  vertexOutputs.position = shifted(tip, sign(vertexInputs.cell.w) * (offset * uniforms.screen.z + floor(pixel + 0.5) - pixel));
  vertexOutputs.texel = vec2f(vertexInputs.cell.x, 1.0 - (vertexInputs.cell.z + 1.0 - vertexInputs.cell.y) / ${float(MOST_LABELS)});
}
`;

const fragment = wgsl()`
var labels: texture_2d<f32>;
var labelsSampler: sampler;
varying texel: vec2f;

fn shade() -> vec4f {
  return textureSampleLevel(labels, labelsSampler, fragmentInputs.texel, 0.0);
}
`;

/** Labels of a set size on the screen, which face every camera. */
export class Labels {
  private readonly texture;
  private widths: number[] = [];
  private painted = "";
  private due = 0;

  public constructor(
    private readonly source: ViewSource,
    private readonly mesh: Mesh,
    opacity: () => number | undefined,
  ) {
    this.texture = createTextTexture(source.scene, mesh.name);
    const material = new ViewMaterial(source, mesh, { vertex, fragment, isTransparent: true, opacity });
    mesh.material = Object.assign(material.setTexture("labels", this.texture), {
      depthFunction: Constants.ALWAYS,
    });
    for (const [kind, size] of Object.entries({ position: 3, along: 3, cell: 4 })) {
      mesh.setVerticesData(kind, new Float32Array(4 * size * MOST_LABELS), true, size);
    }
    mesh.setIndices(stripIndices(MOST_LABELS, 1));
  }

  /** @param isFinal - set if the numbers will stay, so that they must be written now */
  public draw(labels: readonly Label[], isFinal: boolean): void {
    const content = [themeOf(this.source.scene), ...labels.map(({ text }) => text)].join();
    if (
      content !== this.painted &&
      (isFinal || performance.now() >= this.due || labels.length !== this.widths.length)
    ) {
      [this.painted, this.due] = [content, performance.now() + TEXT_REFRESH];
      this.paint(labels);
    }
    const fill = (
      kind: string,
      size: number,
      values: (label: Label, row: number, corner: number) => number[],
    ): void => {
      const data = new Float32Array(4 * size * MOST_LABELS);
      data.set(labels.flatMap((label, row) => [0, 1, 2, 3].flatMap((corner) => values(label, row, corner))));
      this.mesh.updateVerticesData(kind, data);
    };
    fill("position", 3, ({ tip }) => tip.asArray());
    fill("along", 3, ({ along }) => along.asArray());
    fill("cell", 4, (_, row, corner) => [corner & 1, corner >> 1, row, this.widths[row]]);
  }

  public dispose(): void {
    this.texture.dispose();
  }

  private paint(labels: readonly Label[]): void {
    const theme = THEMES[themeOf(this.source.scene)];
    paintText(this.texture, WIDTH, HEIGHT * MOST_LABELS, (context) => {
      Object.assign(context, { textAlign: "center", textBaseline: "middle" });
      this.widths = labels.map(({ text, color }, row) => {
        const width = Math.min(WIDTH - 2, Math.ceil(context.measureText(text).width) + 14);
        Object.assign(context, { fillStyle: theme.sheet, strokeStyle: color.toHexString() });
        context.beginPath();
        context.roundRect((WIDTH - width) / 2, HEIGHT * row + 2.5, width, HEIGHT - 5, 6);
        context.fill();
        context.stroke();
        context.fillStyle = theme.text;
        context.fillText(text, WIDTH / 2, HEIGHT * (row + 0.5) + 0.5, width - 8);
        return width;
      });
    });
  }
}
