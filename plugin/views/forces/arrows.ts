import { Buffer } from "@babylonjs/core/Buffers/buffer.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { setGeometry, stripIndices } from "../drawing/geometry.js";
import { HEAD_WIDTH, RibbonPoint, TIP_WIDTH } from "../drawing/ribbons.js";
import type { ViewSource } from "../viewSource.js";

/** In grid units. */
export interface Arrow {
  /** The point at a distance along it. */
  readonly path: (distance: number) => Vector3;
  readonly length: number;
  /** The length of a full-sized head. A short arrow gets a smaller one, and a thinner shaft. */
  readonly head: number;
  /** The straight pieces of its shaft. */
  readonly pieces: number;
  readonly width: number;
  /** Of the colour map. */
  readonly level: number;
}

export const straightPath = (from: Vector3, along: Vector3): Arrow["path"] => {
  const direction = along.normalizeToNew();
  return (distance) => direction.scale(distance).addInPlace(from);
};

/** Turns the way that a torque along `axis` would turn a body. */
export function arcPath(centre: Vector3, axis: Vector3, radius: number): Arrow["path"] {
  const unit = axis.normalizeToNew();
  const first = unit.cross(Math.abs(unit.x) > 0.9 ? Vector3.Forward() : Vector3.Right()).normalize();
  const second = unit.cross(first);
  return (distance) =>
    first
      .scale(radius * Math.cos(distance / radius))
      .addInPlace(second.scale(radius * Math.sin(distance / radius)))
      .addInPlace(centre);
}

/** Arrows that the CPU knows, as one ribbon that is unseen between them. No readback comes between them and their bodies. */
export class Arrows {
  private buffer?: Buffer;
  private records = RibbonPoint.allocate(0);

  public constructor(
    private readonly source: ViewSource,
    private readonly mesh: Mesh,
  ) {}

  public draw(arrows: readonly Arrow[]): void {
    const { mesh } = this;
    const needed = arrows.reduce((sum, { pieces }) => sum + 2 * (pieces + 5), 0);
    if (needed * RibbonPoint.bytes > this.records.byteLength) {
      const count = 2 * needed;
      this.records = RibbonPoint.allocate(count);
      this.buffer?.dispose();
      this.buffer = new Buffer(mesh.getEngine(), new Float32Array(this.records.buffer), true);
      setGeometry(
        this.source,
        mesh,
        { data: this.buffer, struct: RibbonPoint, count },
        stripIndices(1, count / 2 - 1),
      );
    }
    const words = new Float32Array(this.records.buffer).fill(0);
    let vertex = 0;
    for (const { path, length, head: fullHead, pieces, width, level } of arrows) {
      const head = Math.min(fullHead, length / 2);
      const add = (distance: number, widening: number, alpha = 1): void => {
        const position = path(distance);
        const direction = path(distance + head / 2)
          .subtractInPlace(path(distance - head / 2))
          .normalize();
        direction.scaleInPlace(widening * width * Math.sqrt(head / fullHead));
        const point = { position: position.asArray(), direction: direction.asArray(), level, alpha };
        RibbonPoint.write(this.records, vertex++, point);
        RibbonPoint.write(this.records, vertex++, point);
      };
      add(0, 0, 0);
      for (let piece = 0; piece <= pieces; piece++) {
        add(((length - head) * piece) / pieces, 1);
      }
      add(length - head, HEAD_WIDTH);
      add(length, TIP_WIDTH);
      add(length, 0, 0);
    }
    this.buffer?.update(words);
  }

  public dispose(): void {
    this.buffer?.dispose();
  }
}
