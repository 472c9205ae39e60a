import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, list, within } from "../../src/state/kinds.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { PhysicsWorld } from "../havok/physicsWorld.js";
import { linearPart, plus, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import type { Anchor } from "../soft/anchor.js";
import { FreeBody, type BodyStep, type PhysicsStep } from "./freeBody.js";
import { Linkage } from "./linkage.js";
import type { Latency } from "./predictorCorrector.js";

/**
 * Havok may lead the loads by this many ticks for each cell across its smallest free body, within these bounds.
 * Swimmers and bodies that hold soft ones get the least, since their loads change within a few ticks.
 */
const LEAD_PER_CELL = 0.6;
const LEAST_LEAD = 3;
const MOST_LEAD = 16;

function isFree(carrier: HavokBody): boolean {
  return carrier.isDynamic && carrier.massProperties[1] > 0;
}

/** The dynamic Havok bodies that the fluids act on, and the Havok step that moves them. */
export class Coupling {
  private bodies = new Map<HavokBody, FreeBody>();
  private linkages: Linkage[] = [];

  public get all(): FreeBody[] {
    return [...this.bodies.values()];
  }

  /**
   * Finds the bodies that are in a fluid, hold a soft body, recoil, or are jointed to one that does.
   * @param mayRestart - whether a body that has just appeared forgets its past
   */
  public read(
    world: PhysicsWorld | undefined,
    parts: readonly ImmersedBody[],
    anchors: readonly Anchor[],
    mayRestart: boolean,
  ): void {
    const found = new Map<HavokBody, FreeBody>();
    const enrol = (carrier: HavokBody): FreeBody => {
      let body = found.get(carrier);
      if (!body) {
        found.set(carrier, (body = this.bodies.get(carrier) ?? new FreeBody(carrier)));
        [body.parts, body.allParts, body.anchors] = [[], [], []];
      }
      return body;
    };
    const freeBodyOf = (carrier?: HavokBody): FreeBody | undefined =>
      world && carrier && isFree(carrier) ? enrol(carrier) : undefined;
    for (const part of parts) {
      part.beginTick();
      const body = part.isWet || part.recoils ? freeBodyOf(part.havokBody) : undefined;
      if (part.isWet) {
        body?.parts.push(part);
      }
      if (part.isNew && mayRestart) {
        body?.restart();
      }
    }
    for (const anchor of anchors) {
      anchor.havokBody?.agreeWithMesh();
      freeBodyOf(anchor.havokBody)?.anchors.push(anchor);
    }
    parts.forEach((part) => part.havokBody && found.get(part.havokBody)?.allParts.push(part));
    this.linkages = world && found.size > 1 ? this.findLinkages(world, found, enrol) : [];
    for (const carrier of this.bodies.keys()) {
      carrier.animation = found.has(carrier) ? carrier.animation : undefined;
    }
    this.bodies = found;
  }

  /** In s. */
  public get longestLinkedTick(): number {
    return Math.min(...this.linkages.map(({ longestTick }) => longestTick));
  }

  /** How many full ticks Havok may run ahead of their loads. */
  public get mostLead(): number {
    const { all, linkages } = this;
    const parts = all.flatMap((body) => body.parts);
    if (linkages.some(({ rings }) => rings)) {
      return 1;
    }
    if (
      linkages.length > 0 ||
      parts.some(({ recoils }) => recoils) ||
      all.some(({ anchors }) => anchors.length > 0)
    ) {
      return LEAST_LEAD;
    }
    const widths = parts.map(
      ({ shape, medium }) => (shape?.properties.width ?? Infinity) / medium.box.grid.unit,
    );
    return all.length > 0
      ? Math.min(MOST_LEAD, Math.max(LEAST_LEAD, LEAD_PER_CELL * Math.min(...widths)))
      : Infinity;
  }

  public has(carrier: HavokBody): boolean {
    return this.bodies.has(carrier);
  }

  /**
   * Steps Havok once, with each body's predicted load.
   * @param onSolved - runs before any of the user's code does
   */
  public step(world: PhysicsWorld, stride: PhysicsStep, onSolved: () => void): void {
    const moves = new Map<FreeBody, BodyStep>();
    const corrections = this.linkages.map((linkage) => {
      const { moves: own, correct } = linkage.plan(stride);
      linkage.links.forEach((link, index) => moves.set(link, own[index]));
      return correct;
    });
    const launched = [...this.bodies].map(([carrier, body]) => {
      const move = moves.get(body) ?? body.plan(stride);
      return { carrier, body, move, ...body.launch(move) };
    });
    world.step(
      { dt: stride.dt, isLinked: this.linkages.length > 0 },
      new Map(launched.map(({ carrier, gravityFactor }) => [carrier, gravityFactor])),
      () => {
        launched.forEach(({ land }) => land());
        corrections.forEach((correct) => correct?.());
        launched.forEach(({ body, move }) => body.finish(move));
        onSolved();
      },
    );
  }

  /** Closes the accounts of the ticks since the fluids last stepped. Call the result with their true impulses. */
  public close(delay: Latency): (impulses: ReadonlyMap<ImmersedBody | Anchor, Vector6>) => void {
    const accounts = this.all.map((body) => ({
      body,
      parts: body.parts,
      anchors: body.anchors,
      settle: body.close(delay),
    }));
    const wholes = this.linkages.map((linkage) => ({ linkage, settle: linkage.close(delay) }));
    return (impulses) => {
      const totals = new Map<FreeBody, Vector6>();
      for (const { body, parts, anchors } of accounts) {
        const loads = [...parts, ...anchors]
          .map((one) => impulses.get(one))
          .filter((load) => load !== undefined);
        if (loads.length > 0) {
          totals.set(
            body,
            loads.reduce((sum, load) => plus(sum, load)),
          );
        }
      }
      // A free linkage answers to the fluid for all its links.
      const pending = new Map<FreeBody, Vector6>();
      for (const {
        linkage: { links, isRooted },
        settle,
      } of wholes) {
        const first = links.find((link) => totals.has(link) && link.parts.length > 0);
        if (first) {
          const whole = settle(links.map((link) => totals.get(link) ?? ZERO_VECTOR));
          links.forEach((link, index) => totals.set(link, whole.shared[index]));
          links.forEach((link) =>
            pending.set(link, link === first && !isRooted ? whole.pending : ZERO_VECTOR),
          );
        }
      }
      for (const { body, parts, settle } of accounts) {
        const total = totals.get(body);
        const own = total && settle(total);
        if (own && parts.length > 0) {
          parts[0].pending = linearPart(pending.get(body) ?? own);
        }
      }
    };
  }

  /** Lets go of every body. */
  public reset(): void {
    this.read(undefined, [], [], false);
  }

  /** @param carriers - the world's moving bodies, by whose order these are known */
  public keep(state: Keeper, carriers: readonly HavokBody[]): void {
    const live = [...this.bodies].filter(([carrier]) => carriers.includes(carrier));
    const bodies = state.sections("bodies", live.length).map((section, index): [HavokBody, FreeBody] => {
      const known = state.isLoading ? undefined : live[index];
      const carrier =
        carriers[
          section.value(
            "carrier",
            within(0, carriers.length - 1, true),
            known ? carriers.indexOf(known[0]) : 0,
          )
        ];
      const body = known?.[1] ?? new FreeBody(carrier);
      body.keep(section);
      return [carrier, body];
    });
    const all = bodies.map(([, body]) => body);
    const whole = this.linkages.filter(({ links }) => links.every((link) => all.includes(link)));
    const linkages = state.sections("linkages", whole.length).map((section, index) => {
      const known = state.isLoading ? undefined : whole[index];
      const links = section.value(
        "links",
        list(within(0, all.length - 1, true)),
        known?.links.map((link) => all.indexOf(link)) ?? [],
      );
      const isRooted = section.value("isRooted", FLAG, known?.isRooted ?? false);
      const linkage =
        known ??
        new Linkage(
          links.map((link) => all[link]),
          isRooted,
        );
      linkage.keep(section);
      return linkage;
    });
    state.onLoad(() => ([this.bodies, this.linkages] = [new Map(bodies), linkages]));
  }

  /** The groups of jointed bodies that have more than one in a fluid. Their dry links are enrolled too. */
  private findLinkages(
    world: PhysicsWorld,
    found: ReadonlyMap<HavokBody, FreeBody>,
    enrol: (carrier: HavokBody) => FreeBody,
  ): Linkage[] {
    const { joints } = world;
    const seen = new Set<HavokBody>();
    return [...found.keys()].flatMap((first) => {
      if (seen.has(first) || !joints.has(first)) {
        return [];
      }
      const group = new Set([first]);
      let isRooted = false;
      for (const carrier of group) {
        seen.add(carrier);
        for (const other of joints.get(carrier)?.flatMap(({ ends }) => ends) ?? []) {
          if (isFree(other)) {
            group.add(other);
          } else {
            isRooted = true;
          }
        }
      }
      if ([...group].filter((carrier) => found.get(carrier)?.parts.length).length < 2) {
        return [];
      }
      const links = [...group].map((carrier) =>
        Object.assign(enrol(carrier), {
          isDriven: joints.get(carrier)?.some(({ isDriven }) => isDriven) ?? false,
        }),
      );
      const isSame = (old: Linkage): boolean =>
        old.isRooted === isRooted &&
        old.links.length === links.length &&
        old.links.every((link, index) => link === links[index]);
      return this.linkages.find(isSame) ?? new Linkage(links, isRooted);
    });
  }
}
