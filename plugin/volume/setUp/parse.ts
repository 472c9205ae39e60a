import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidError } from "../../../src/fluidError.js";
import { describeValue, isRecord } from "../../options/checks.js";
import type { Contents } from "../contents.js";
import { SET_UP_FORMAT } from "./serialize.js";
import { damagedSetUp, decode, type References } from "./values.js";

/** What is needed of a volume, whose methods check all that they are given. */
interface Volume {
  readonly internals: { contents: Contents };
  follow: unknown;
  isEnabled: unknown;
  addView(options: never): { isVisible: boolean };
  dispose(): void;
}

function listOf(data: Record<string, unknown>, key: string): Record<string, unknown>[] {
  const list = data[key] ?? [];
  if (!Array.isArray(list) || !list.every(isRecord)) {
    throw damagedSetUp(key, "is no list of objects");
  }
  return list;
}

function fill(volume: Volume, data: Record<string, unknown>, references: Omit<References, "bodies">): void {
  const { contents } = volume.internals;
  const read = (value: unknown, path: string): unknown =>
    decode(value, path, { ...references, bodies: [...contents.bodies.all.keys()] });
  const each = (key: string, add: (entry: Record<string, unknown>, path: string) => unknown): void =>
    listOf(data, key).forEach((entry, index) =>
      add(read(entry, `${key}[${index}]`) as Record<string, unknown>, `${key}[${index}]`),
    );

  each("bodies", ({ kind, mesh, options }, path) => {
    if (kind === "body") return contents.bodies.addBody(mesh as Mesh, options);
    if (kind === "port") return contents.bodies.addPort(mesh as Mesh, options);
    if (kind === "softBody" || kind === "softSolid")
      return contents.bodies.addSoftBody(mesh, options, kind === "softSolid");
    throw damagedSetUp(`${path}.kind`, `is ${describeValue(kind)}`);
  });
  each("drivers", ({ kind, options }, path) => {
    if ((kind !== "Jet" && kind !== "Fan" && kind !== "Stirrer" && kind !== "Source") || !isRecord(options)) {
      throw damagedSetUp(path, "is no jet, fan, stirrer or source");
    }
    const { isEnabled, ...own } = options;
    return Object.assign(contents.addDriver(kind, own), { isEnabled: isEnabled !== false });
  });
  each(
    "views",
    ({ options, isVisible }) => (volume.addView(options as never).isVisible = isVisible !== false),
  );
  const targets = read(data.follow ?? null, "follow");
  volume.follow = Array.isArray(targets) && targets.length < 2 ? (targets[0] ?? null) : targets;
  volume.isEnabled = data.isEnabled ?? true;
}

/** Makes the volume of a set-up, whole or not at all. */
export async function parseSetUpAsync<Made extends Volume>(
  data: unknown,
  references: { scene: Scene; functions?: References["functions"] },
  createAsync: (name: string, options: never) => Promise<Made>,
): Promise<Made> {
  if (!isRecord(data) || data.format !== SET_UP_FORMAT.format || typeof data.name !== "string") {
    throw damagedSetUp(
      "the data",
      typeof data === "string" ? "is text, which JSON.parse must read first" : "is no set-up",
    );
  }
  if (data.version !== SET_UP_FORMAT.version) {
    throw new FluidError(
      "INVALID_STATE",
      `The fluid volume's set-up has the version ${describeValue(data.version)}. Update babylon-immersed-fluid to read it.`,
    );
  }
  const volume = await createAsync(
    data.name,
    decode(data.options, "options", { ...references, bodies: [] }) as never,
  );
  try {
    fill(volume, data, references);
  } catch (error) {
    volume.dispose();
    throw error;
  }
  return volume;
}
