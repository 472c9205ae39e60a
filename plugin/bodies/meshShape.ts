import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Rig } from "../../src/immersed/deform/rig.js";
import { RETRACTION } from "../../src/immersed/retraction.js";
import type { BodyShape, TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import type { Period } from "../../src/immersed/shape/onePeriod.js";
import type { BoundaryLayer } from "../../src/step/term.js";
import type { Pose } from "../math/pose.js";
import type { Box } from "../medium/box.js";
import { MeshSource, type Reading } from "../mesh/meshSource.js";
import { ShapeBinding } from "../mesh/shapeBinding.js";
import type { BodySettings } from "../options/volumeSettings.js";
import { withParabolicProfile } from "./portProfile.js";
import { ShapeProperties } from "./shapeProperties.js";
import { markIfSmall } from "./smallBody.js";

/** A mesh as it was last read. */
export interface BoundShape {
  readonly shape: BodyShape;
  readonly properties: ShapeProperties;
  readonly rig?: Rig;
  readonly boundaryLayer: BoundaryLayer;
  /** The triangles that the shape was built from, and the meshes that they came from. */
  readonly soup: TriangleSoup;
  readonly reading: Reading;
}

/** The triangles of a mesh that binds in about a second. */
const SMALL_MESH = 50_000;

/** Keeps a body's shape up to date with its mesh. The old shape serves while a new one is made. */
export class MeshShape {
  public source: MeshSource;
  /** None until the first binding is done, and while the mesh has no surface in the fluid's plane. */
  public bound?: BoundShape;
  /** Set when the GPU's copy of the points must be written again. */
  public hasChanged = false;
  private binding?: ShapeBinding;
  /** Set from a change of grid to the reset that follows it. */
  private undoDeformation?: () => void;

  public constructor(
    node: TransformNode,
    public readonly settings: BodySettings,
    private readonly box: Box,
    private readonly isPort = false,
  ) {
    this.source = this.createSource(node);
    this.rebind();
  }

  public get isBinding(): boolean {
    return this.binding !== undefined;
  }

  /** Drops its shape, and reads the mesh again for the box's new cells, in the attitude in which it was first read. */
  public regrid(): void {
    this.undoDeformation = this.bound?.reading.undoDeformation;
    this.bound = this.binding = undefined;
    this.source = this.createSource(this.source.node);
    this.rebind();
  }

  /** Runs once the scene has been reset. Animations that had not begun then leave another pose than the one first read. */
  public reset(): void {
    this.undoDeformation?.();
    this.undoDeformation = undefined;
    this.bound?.rig?.reset();
  }

  /** Starts a new binding if the mesh has changed. */
  public refresh(): void {
    if (!this.binding && this.source.node.isEnabled() && this.source.isStale()) {
      this.rebind();
    }
  }

  /** Works on the binding for about this long. After an error there is no shape until the mesh changes. */
  public bind(milliseconds: number): void {
    const { binding } = this;
    let isDone = true;
    try {
      isDone = binding?.work.advance(milliseconds) ?? true;
    } finally {
      if (binding && isDone) {
        const { rig, soup } = binding;
        const shape =
          this.isPort && binding.shape
            ? withParabolicProfile(binding.shape, this.box.grid.dimensions)
            : rig
              ? binding.shape
              : binding.shape && markIfSmall(binding.shape);
        const { reading } = this.source;
        const boundaryLayer = this.isPort ? "noSlip" : this.settings.boundaryLayer;
        const isBound = shape?.markers.length && soup && reading;
        this.bound = isBound
          ? { shape, rig, soup, reading, boundaryLayer, properties: ShapeProperties.of(shape, this.box.grid) }
          : undefined;
        this.binding = undefined;
      }
    }
  }

  /** Brings the shape up to date at once, unless the mesh is large enough to freeze the page. */
  public bindIfSmall(): BoundShape | undefined {
    if (this.source.triangleCount <= SMALL_MESH) {
      this.bind(Infinity);
      this.refresh();
      this.bind(Infinity);
    }
    return this.bound;
  }

  /** Nothing while the mesh is disabled, or its matrix is collapsed or not finite. */
  public readPose(): Pose | undefined {
    const { node } = this.source;
    return !node.isDisposed() && node.isEnabled() ? this.source.readPose() : undefined;
  }

  /** Takes the mesh's deformation as it is before the body's first step. */
  public beginDeformation(): void {
    this.hasChanged = this.bound?.rig?.begin() === true || this.hasChanged;
  }

  /** Takes this share of the mesh's deformation since the last step at once, without pushing the fluid. */
  public skipDeformation(share: number): void {
    const rig = this.bound?.rig;
    if (rig && rig.capture() > 0 && (share === 1 || !rig.isLeftOver)) {
      rig.apply(share);
      this.hasChanged = true;
    }
  }

  /** A bound on how far the surface deforms in the coming step, in m. Beyond `jump`, it jumps instead. */
  public captureDeformation(jump: number, duration: number): number {
    const rig = this.bound?.rig;
    const distance = (rig?.capture() ?? 0) * this.box.grid.unit;
    if (distance > jump) {
      this.skipDeformation(1);
    }
    rig?.beginStep(duration);
    return distance > jump ? 0 : distance;
  }

  private createSource(node: TransformNode): MeshSource {
    const { grid, center } = this.box;
    const { deforming, thinInstanceIndex } = this.settings;
    return new MeshSource(node, {
      dimensions: grid.dimensions,
      unit: grid.unit,
      planeZ: center.z,
      deforming,
      thinInstanceIndex,
    });
  }

  private rebind(): void {
    const { dimensions } = this.box.grid;
    const options = { dimensions, surface: this.settings.surface, retraction: RETRACTION };
    this.binding = new ShapeBinding(this.source, options, () => this.readPeriods());
  }

  private readPeriods(): Period[] {
    const { grid, low } = this.box;
    const pose = this.readPose();
    return [0, 1, 2].slice(0, grid.dimensions).flatMap((axis) =>
      pose && grid.periodic[axis]
        ? {
            direction: Vector3.FromArray([0, 0, 1, 0, 0], 2 - axis)
              .applyRotationQuaternion(pose.rotation.conjugate())
              .asArray(),
            start: (low[axis] - pose.position.asArray()[axis]) / grid.unit,
            length: grid.extent[axis],
          }
        : [],
    );
  }
}
