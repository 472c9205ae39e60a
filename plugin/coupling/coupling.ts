import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, list, within } from "../../src/state/kinds.js";
import type { Attachment } from "../bodies/compliance.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { PhysicsWorld } from "../havok/physicsWorld.js";
import { plus, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { findPartners } from "./constraintLoad.js";
import { FreeBody, type PhysicsStep } from "./freeBody.js";
import { findYieldingJoints } from "./jointWatch.js";
import { findSwimmers, mostLeadOf } from "./lead.js";
import { Linkage, type OpenLinkage } from "./linkage.js";
import type { Latency, OpenInterval } from "./predictorCorrector.js";

function isFree(havokBody: HavokBody): boolean {
  return havokBody.isDynamic && havokBody.mass > 0;
}

/** Where volumes overlap, a mesh that is in several takes its loads from the densest fluid first, until it is wholly wet. */
function shareLoads(parts: readonly ImmersedBody[]): void {
  if (parts.length === 1) {
    parts[0].loadShare = 1;
    return;
  }
  const wetShares = new Map<object, number>();
  for (const part of [...parts].sort((a, b) => b.medium.density - a.medium.density)) {
    const { node } = part.mesh.source;
    const volume = part.shape?.properties.volume ?? 0;
    const own =
      volume > 0
        ? part.immersion.volume / volume
        : Number(part.medium.box.gapTo(part.immersion.centroid) < 0);
    const taken = wetShares.get(node) ?? 0;
    part.loadShare = taken > 0 && taken + own > 1 ? Math.max(0, 1 - taken) / (own || 1) : 1;
    wetShares.set(node, taken + own);
  }
}

type Giver = ImmersedBody | Attachment;

/** Nothing if none of them has an impulse. */
function sumImpulses(givers: readonly Giver[], impulses: ReadonlyMap<Giver, Vector6>): Vector6 | undefined {
  let sum: Vector6 | undefined;
  for (const giver of givers) {
    const impulse = impulses.get(giver);
    sum = sum && impulse ? plus(sum, impulse) : (sum ?? impulse);
  }
  return sum;
}

/** A free body's intervals whose true impulses are on their way: the fluid's on its parts, and the pull on its anchors. */
interface OpenBody extends Pick<FreeBody, "parts" | "anchors"> {
  readonly body: FreeBody;
  readonly fluid: OpenInterval;
  readonly pull: OpenInterval;
}

/** What the free bodies were given between two ticks of the fluids, until the true loads come back. */
export interface PredictedLoads {
  readonly latency: Latency;
  readonly bodies: readonly OpenBody[];
  readonly linkages: readonly OpenLinkage[];
}

/** The dynamic Havok bodies that the fluids act on: steps them with predicted loads, and corrects those later. */
export class Coupling {
  private byHavokBody = new Map<HavokBody, FreeBody>();
  private linkages: Linkage[] = [];
  /** Found when first asked for, after each `read`. */
  private knownSwimmers?: readonly (FreeBody | Linkage)[];

  public get bodies(): FreeBody[] {
    return [...this.byHavokBody.values()];
  }

  /**
   * Finds the bodies that are in a fluid, hold a soft body, recoil, or are jointed to one that does.
   * @param mayRestart - whether a body that has just appeared forgets its past
   */
  public read(
    world: PhysicsWorld | undefined,
    parts: readonly ImmersedBody[],
    anchors: readonly Attachment[],
    mayRestart: boolean,
  ): void {
    const found = new Map<HavokBody, FreeBody>();
    const include = (havokBody: HavokBody): FreeBody => {
      let body = found.get(havokBody);
      if (!body) {
        found.set(havokBody, (body = this.byHavokBody.get(havokBody) ?? new FreeBody(havokBody)));
        body.parts = [];
        body.allParts = [];
        body.anchors = [];
      }
      return body;
    };
    const freeBodyOf = (havokBody?: HavokBody): FreeBody | undefined =>
      world && havokBody && isFree(havokBody) ? include(havokBody) : undefined;
    for (const part of parts) {
      part.followHavok();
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
    found.forEach((body) => shareLoads(body.parts));
    this.linkages = world && found.size > 1 ? this.findLinkages(found, include) : [];
    for (const havokBody of this.byHavokBody.keys()) {
      havokBody.animation = found.has(havokBody) ? havokBody.animation : undefined;
    }
    this.byHavokBody = found;
    this.knownSwimmers = undefined;
  }

  /** In s. */
  public get longestLinkedTick(): number {
    return Math.min(
      ...[...this.linkages, ...this.bodies.flatMap(({ anchors }) => anchors)].map(
        ({ longestTick }) => longestTick,
      ),
    );
  }

  /** How many ticks of this full length, in s, Havok may run ahead of their loads. */
  public mostLead(fullTick: number): number {
    const latency = this.bodies.reduce((least, body) => Math.min(least, body.longestLatency), Infinity);
    const floating = latency < Infinity ? Math.max(1, latency / fullTick) : Infinity;
    return Math.min(floating, mostLeadOf(this.bodies, this.linkages, this.swimmers));
  }

  private get swimmers(): readonly (FreeBody | Linkage)[] {
    return (this.knownSwimmers ??= findSwimmers(this.bodies, this.linkages));
  }

  /**
   * Steps Havok once, with each body's predicted load.
   * @param mayLead - whether Havok may run ahead of the loads. Only then does it matter which joints hold.
   */
  public step(world: PhysicsWorld, step: PhysicsStep, mayLead: boolean): void {
    const linked = this.linkages.map((linkage) => ({ linkage, plan: linkage.plan(step) }));
    const linkMoves = new Map(
      linked.flatMap(({ linkage, plan }) => linkage.links.map((link, index) => [link, plan.moves[index]])),
    );
    const hasPartner = findPartners(world);
    const launched = [...this.byHavokBody].map(([havokBody, body]) => {
      const move = linkMoves.get(body) ?? body.plan(step, undefined, hasPartner);
      return { havokBody, body, move, launch: body.launch(move) };
    });
    const gravityFactors = new Map(
      launched.map(({ havokBody, launch }) => [havokBody, launch.gravityFactor]),
    );
    world.step(step, linked.length > 0, gravityFactors, () => {
      if (mayLead) {
        const yielding = findYieldingJoints(
          launched.map(({ havokBody }) => havokBody),
          step.dt,
        );
        launched.forEach(({ body }) => body.joints.observe(yielding, body.loads.age));
      }
      launched.forEach(({ body, move, launch }) => body.land(move, launch));
      linked.forEach(({ linkage, plan }) => linkage.conserveMomentum(plan));
      launched.forEach(({ body, move }) => body.finish(move));
    });
  }

  /**
   * Ends the interval since the fluids last ticked, as they are about to tick again.
   * @param fullTick - in s
   * @param lateTicks - those in flight, if the next tick may not wait for this one's loads
   */
  public close(latency: Latency, fullTick: number, lateTicks?: number): PredictedLoads {
    const swimmers = lateTicks === undefined ? [] : this.swimmers;
    const bodies = this.bodies.map((body): OpenBody => {
      const isSwimmer = lateTicks !== undefined && swimmers.includes(body);
      const fluid = body.loads.close(isSwimmer ? { lateTicks, centre: body.centre } : undefined);
      return { body, fluid, pull: body.pull.close(), parts: body.parts, anchors: body.anchors };
    });
    const pullOf = (link: FreeBody): OpenInterval | undefined =>
      bodies.find(({ body }) => body === link)?.pull;
    const linkages = this.linkages.map((linkage) =>
      linkage.close(pullOf, swimmers.includes(linkage) ? lateTicks : undefined),
    );
    for (const { body, fluid } of bodies) {
      const group = linkages.find(({ linkage }) => linkage.links.includes(body));
      const { request } = group ?? fluid;
      const isHeld = request
        ? group?.linkage.isHeld && !request.isDisturbed
        : lateTicks !== undefined && body.joints.holdToRoot;
      body.publishCompliance(latency, fullTick, isHeld === true);
      [...body.parts, ...body.anchors].forEach((one) => (one.offsetRequest = request));
    }
    return { latency, bodies, linkages };
  }

  /** Takes in the true impulses. What the predictions got wrong reaches the bodies in their next steps. */
  public correct({ latency, bodies, linkages }: PredictedLoads, impulses: ReadonlyMap<Giver, Vector6>): void {
    const totals = new Map<FreeBody, Vector6>();
    for (const { body, parts, anchors, pull } of bodies) {
      const wet = sumImpulses(parts, impulses);
      const pulled = sumImpulses(anchors, impulses);
      if (wet ?? pulled) {
        totals.set(body, wet ?? ZERO_VECTOR);
      }
      if (pulled) {
        pull.loads.correct(pull, pulled, latency);
      }
    }
    // In the fluid's momentum, the first wet link of a free linkage stands for them all.
    const pending = new Map<FreeBody, Vector6>();
    for (const open of linkages) {
      const { links, isRooted } = open.linkage;
      const first = links.find((link) => totals.has(link) && link.parts.length > 0);
      if (first) {
        const whole = open.linkage.correct(
          open,
          links.map((link) => totals.get(link) ?? ZERO_VECTOR),
          latency,
        );
        links.forEach((link, index) => totals.set(link, whole.shared[index]));
        links.forEach((link) => pending.set(link, link === first && !isRooted ? whole.pending : ZERO_VECTOR));
      }
    }
    for (const { body, parts, fluid } of bodies) {
      const total = totals.get(body);
      if (total) {
        fluid.loads.correct(fluid, total, latency);
        parts.at(0)?.loads.pending.fromArray(pending.get(body) ?? fluid.loads.fluidShare);
      }
    }
  }

  /** Lets go of every body. */
  public reset(): void {
    this.read(undefined, [], [], false);
  }

  /** @param havokBodies - the world's moving bodies, by whose order these are known */
  public keep(state: Keeper, havokBodies: readonly HavokBody[]): void {
    const live = [...this.byHavokBody].filter(([havokBody]) => havokBodies.includes(havokBody));
    const bodies = state.sections("bodies", live.length).map((section, index): [HavokBody, FreeBody] => {
      const known = state.isLoading ? undefined : live[index];
      const havokBody =
        havokBodies[
          section.value(
            "carrier",
            within(0, havokBodies.length - 1, true),
            known ? havokBodies.indexOf(known[0]) : 0,
          )
        ];
      const body = known?.[1] ?? new FreeBody(havokBody);
      body.keep(section);
      return [havokBody, body];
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
    state.onLoad(
      () => ([this.byHavokBody, this.linkages, this.knownSwimmers] = [new Map(bodies), linkages, undefined]),
    );
  }

  /** The groups of jointed bodies that have more than one in a fluid. Their dry links are included too. */
  private findLinkages(
    found: ReadonlyMap<HavokBody, FreeBody>,
    include: (havokBody: HavokBody) => FreeBody,
  ): Linkage[] {
    const seen = new Set<HavokBody>();
    return [...found.keys()].flatMap((first) => {
      if (seen.has(first) || !first.isJointed) {
        return [];
      }
      const group = new Set([first]);
      let isRooted = false;
      for (const havokBody of group) {
        seen.add(havokBody);
        for (const other of havokBody.liveJoints.flatMap(({ ends }) => ends)) {
          if (isFree(other)) {
            group.add(other);
          } else {
            isRooted = true;
          }
        }
      }
      if ([...group].filter((havokBody) => found.get(havokBody)?.parts.length).length < 2) {
        return [];
      }
      const links = [...group].map((havokBody) =>
        Object.assign(include(havokBody), {
          isDriven: havokBody.liveJoints.some(({ isDriven }) => isDriven),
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
