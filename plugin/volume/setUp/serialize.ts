import type { Scene } from "@babylonjs/core/scene.js";
import { View } from "../../views/view.js";
import type { Contents } from "../contents.js";
import { encode } from "./values.js";

export const SET_UP_FORMAT = { format: "babylon-immersed-fluid volume", version: 1 };

/** A volume's set-up as it is now: its options, and its bodies, ports, drivers and views with theirs. */
export function serializeSetUp(
  { name, scene, isEnabled, follow }: { name: string; scene: Scene; isEnabled: boolean; follow: unknown },
  options: object,
  { bodies, drivers, readers }: Contents,
): Record<string, unknown> {
  const isKept = (target: unknown): boolean => {
    const { isDisposed } = target as { isDisposed: boolean | (() => boolean) };
    return !(typeof isDisposed === "function" ? isDisposed.call(target) : isDisposed);
  };
  const kept = (list: unknown): unknown[] | undefined => (list ? [list].flat().filter(isKept) : undefined);
  const views = [...readers]
    .filter((reader) => reader instanceof View)
    .filter(({ type }) => type !== "potential");
  const setUp = {
    ...SET_UP_FORMAT,
    name,
    options,
    isEnabled,
    bodies: [...bodies.all].map(([{ mesh }, { describe }]) => ({ mesh, ...describe() })),
    follow: kept(follow),
    drivers: [...drivers.all].map(({ kindName: kind, handle }) => ({
      kind,
      options: { ...handle, dispose: undefined },
    })),
    views: views.map(({ options: own, isVisible }) => ({
      options: { ...own, bodies: kept(own.bodies) },
      isVisible,
    })),
  };
  return encode(setUp, { scene, bodies: [...bodies.all.keys()] }) as Record<string, unknown>;
}
