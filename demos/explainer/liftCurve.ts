import { addChart, type Points } from "../shared/chart.js";

/** A NACA 0012's lift coefficients by the angle in degrees, at Re 6·10⁶ with a tripped layer: Ladson 1988, NASA TM 4074. */
const LADSON: Points = [
  [2.05, 4.04, 6.09, 8.3, 10.12],
  [0.2125, 0.4316, 0.6546, 0.8873, 1.0707],
];
/** An angle gets its point once the air has travelled this many chords at it. The point follows the lift for as long as it is held. */
const SETTLING_CHORDS = 4;

/**
 * A chart of the lift against the angle of attack. Returns the function to call at each step.
 * @param chordTime - in which the air travels one chord, in s
 */
export function addLiftCurve(chordTime: number): (time: number, angle: number, lift: number) => void {
  const draw = addChart(
    {
      x: { label: "Angle of attack, °", range: [-5, 15] },
      y: { label: "Lift coefficient", range: [-0.5, 1.5] },
    },
    [
      { label: "This simulation", color: "#0b62b8", hasDots: true },
      { label: "Wind tunnel", color: "#c2410c", isMarks: true },
    ],
  );
  const lifts = new Map<number, number>();
  function redraw(): void {
    const angles = [...lifts.keys()].sort((a, b) => a - b);
    draw([[angles, angles.map((angle) => lifts.get(angle) ?? 0)], LADSON]);
  }
  redraw();
  let held = { angle: NaN, since: 0 };
  return (time, angle, lift) => {
    if (angle !== held.angle) {
      held = { angle, since: time };
    }
    const rounded = Number(lift.toFixed(2));
    if (time - held.since > SETTLING_CHORDS * chordTime && rounded !== lifts.get(angle)) {
      lifts.set(angle, rounded);
      redraw();
    }
  };
}
