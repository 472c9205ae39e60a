import { figuresOf, shareOf } from "../../../build/demos/benchmark/figures.js";
import { measureAsync } from "../../../build/demos/benchmark/measure.js";
import { STANDARD_TUNNEL, SUBJECTS } from "../../../build/demos/benchmark/scenes.js";
import { crossingCopies, TIMED } from "../../support/scenes/timing.js";

function rowsOf(measurement) {
  const figures = Object.entries(figuresOf(measurement)).filter(([, measured]) => measured !== undefined);
  return [["cells", measurement.cells], ...figures].map(([label, measured]) => ({ label, measured }));
}

function tunnelTargets(measurement) {
  const bodyShare = shareOf(measurement, "forcing", "correction Z", "loads");
  return [
    { label: "copies a cell crossing", measured: crossingCopies(measurement), atMost: 60 },
    { label: "GPU bytes a cell", measured: measurement.bytesPerCell, atMost: 56 },
    { label: "share of forcing and loads", measured: bodyShare, atMost: 0.1 },
    { label: "share of the correction Z", measured: shareOf(measurement, "correction Z"), atMost: 0.05 },
  ];
}

/** Each is one stage with its projection, in a flow that projects in every stage. */
function projectionTargets({ dispatches, traffic, projections }) {
  return [
    { label: "dispatches a projection", measured: dispatches / projections, atMost: 30 },
    { label: "traffic a projection, bytes a cell", measured: traffic / projections, atMost: 200 },
  ];
}

/** Forcing and loads, in copies for each body. All bodies have the same markers. */
const costPerBody = ({ partTimes, copyTime }, count) =>
  (partTimes.forcing + partTimes["correction Z"] + partTimes.loads) / copyTime / count;

const subjectOf = (name) => SUBJECTS.find((subject) => subject.name === name);

const single = (name, subject, targetsOf = () => []) => ({
  ...TIMED,
  name,
  title: `the cost of the benchmark's ${subject.name}`,
  async run(context) {
    const measurement = await measureAsync(context, subject);
    return [...rowsOf(measurement), ...targetsOf(measurement)];
  },
});

export default [
  single("emptyBox", subjectOf("empty box")),
  single("sphereTunnel", STANDARD_TUNNEL, tunnelTargets),
  single("oneBody", subjectOf("1 free body"), projectionTargets),
  {
    ...TIMED,
    name: "crowd",
    title: "from 100 to 1,000 free bodies, the cost grows no faster than their markers",
    async run(context) {
      const hundred = await measureAsync(context, subjectOf("100 free bodies"));
      const thousand = await measureAsync(context, subjectOf("1,000 free bodies"));
      const named = (measurement) =>
        [...rowsOf(measurement), ...projectionTargets(measurement)].map((row) => ({
          ...row,
          label: `${measurement.name}: ${row.label}`,
        }));
      const growth = costPerBody(thousand, 1000) / costPerBody(hundred, 100);
      return [
        ...named(hundred),
        ...named(thousand),
        { label: "cost a marker, of 1,000 over 100", measured: growth, atMost: 1.3 },
      ];
    },
  },
  single("wingCost", subjectOf("wing in air"), (measurement) => [
    { label: "share of the wall model", measured: shareOf(measurement, "wall model"), atMost: 0.2 },
  ]),
  single("waterCost", subjectOf("ball in water")),
  single("flagCost", subjectOf("flag")),
  single("swimmerCost", subjectOf("swimmer")),
];
