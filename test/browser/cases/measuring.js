import { FluidVolume } from "babylon-immersed-fluid";
import { createSphere } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { errorOfAsync, peak, vec } from "../../support/scenes/measures.js";
import {
  collect,
  createPlainScene,
  createVolumeAsync,
  FRAME,
  stepAsync,
} from "../../support/scenes/world.js";

const DENSITY = 800;
const ORIGIN = vec(0, 0, 0);
const ALONG = vec(1, 0, 0);

/** The stream of the pulsing duct, in m/s: 1 ± 0.5 at 2 Hz. */
const pulse = (time) => 1 + 0.5 * Math.sin(4 * Math.PI * time);

/** A duct of 1 m² with slip walls, in which the fluid moves as a plug. */
const duct = (speedAt) => ({
  size: vec(2, 1, 1),
  cellSize: 1 / 8,
  fluid: { density: DENSITY, kinematicViscosity: 0.01 },
  flow: ALONG,
  boundaries: { xMin: { type: "inflow", velocity: (_, time) => vec(speedAt(time), 0, 0) } },
});

async function refusalRowsAsync(refusals) {
  const rows = [];
  for (const [matches, action] of Object.entries(refusals)) {
    const error = await errorOfAsync(action);
    rows.push({ label: "refusal", measured: `${error?.code} ${error?.message}`, matches });
  }
  return rows;
}

export default [
  {
    name: "measuringSections",
    title: "a uniform stream crosses any section at its speed times the projected area",
    async run(context) {
      const rows = [];
      for (const [grid, refine] of Object.entries({
        even: undefined,
        stretched: { center: ORIGIN, size: vec(0.4, 0.4, 0.4) },
      })) {
        const flow = vec(2, 0, 0);
        const options = { size: vec(3, 2, 1.5), cellSize: 0.1, flow, refine };
        const volume = await createVolumeAsync(createPlainScene(context), options);
        const center = vec(0.13, 0.07, -0.04);
        const sections = {
          "whole plane": [{ normal: ALONG }, 3, 1e-5],
          "inflow face, backwards": [{ center: vec(-1.5, 0, 0), normal: vec(-5, 0, 0) }, -3, 1e-5],
          "slanted plane": [{ normal: vec(3, 1, 1) }, 3, 1e-5],
          "slanted plane that leaves by the outflow": [
            { center: vec(1.5, 0.03, 0), normal: vec(2, 1, 0) },
            0.97 * 1.5,
            2e-3,
          ],
          rectangle: [{ normal: ALONG, width: 0.33, height: 0.71 }, 0.33 * 0.71, 1e-4],
          "rectangle beyond the box": [{ normal: ALONG, width: 9, height: 0.71 }, 1.5 * 0.71, 1e-4],
          "the same, turned": [{ normal: ALONG, width: 9, height: 0.71, up: vec(1, 0, 1) }, 2 * 0.71, 1e-4],
          "slanted rectangle": [{ normal: vec(1, 2, 2), width: 0.6, height: 0.8 }, 0.48 / 3, 3e-3],
          "slanted disc": [{ normal: vec(1, 2, 2), radius: 0.4 }, (Math.PI * 0.16) / 3, 3e-3],
        };
        for (const [label, [section, area, tolerance]] of Object.entries(sections)) {
          const measured = await volume.getFlowRateAsync({ center, ...section });
          rows.push(near(`${label}, ${grid} grid, m³/s`, measured, flow.x * area, tolerance));
        }
      }
      return rows;
    },
  },
  {
    name: "measuringFlowRate",
    title:
      "every plane across a channel with a body carries the inflow, and a line takes its share of a shear flow",
    async run(context) {
      const scene = createPlainScene(context);
      const plane = { size: vec(4, 2, 3), cellSize: 1 / 8, dimensions: 2 };
      const channel = await createVolumeAsync(scene, { ...plane, flow: ALONG });
      channel.addBody(createSphere(scene, 0.8));
      await stepAsync(channel, 3, 0.1);
      const shear = await createVolumeAsync(createPlainScene(context), {
        ...plane,
        boundaries: { xMin: "periodic", xMax: "periodic" },
        initialVelocity: ({ y }) => vec(y, 0, 0),
      });
      const across = (x) => channel.getFlowRateAsync({ center: vec(x, 0, 0), normal: ALONG });
      const line = { center: vec(0, 0.3, 0), normal: vec(3, 4, 0), width: 1 };
      return [
        near("through the body, m³/s", await across(0.21), 6, 1e-5),
        near("at the outflow, m³/s", await across(2), 6, 1e-5),
        near("slanted line, m³/s", await shear.getFlowRateAsync(line), 0.3 * 0.6 * 3, 2e-3),
      ];
    },
  },
  {
    name: "measuringPulse",
    title: "a probe and an average follow a pulsing plug flow",
    async run(context) {
      const volume = await createVolumeAsync(createPlainScene(context), duct(pulse));
      const point = vec(-0.5, 0.1, 0.2);
      const probe = volume.recordPoint(point);
      const average = await volume.startAverageAsync();
      await stepAsync(volume, 50, 0.01);
      average.clear();
      await stepAsync(volume, 10, 0.01);
      await stepAsync(volume, 20, 0.00125);
      const [quarter] = await average.sampleAsync([point]);
      await stepAsync(volume, 100, 0.01375);
      const speed = probe.getSeries(({ velocity }) => velocity.x);
      const pressure = probe.getSeries((sample) => sample.pressure).window(0.7);
      return [
        { label: "samples", measured: probe.samples.length, equals: 180 },
        {
          label: "error, m/s",
          measured: peak(speed.samples.map(({ time, value }) => value - pulse(time))),
          atMost: 1e-4,
        },
        near("frequency, Hz", speed.frequency, 2, 1e-3),
        near("amplitude of the pressure, Pa", pressure.amplitude, DENSITY * 0.5 * 2 * Math.PI, 0.02),
        near("mean speed over a quarter cycle, m/s", quarter.velocity.x, 1 + 1 / Math.PI, 0.02),
        near("mean pressure over it, Pa", quarter.pressure, (DENSITY * 0.5 * 0.5) / 0.125, 0.03),
        near("duration, s", average.duration, 1.5, 1e-9),
        near(
          "mean flow over three cycles, m³/s",
          await average.getFlowRateAsync({ center: ORIGIN, normal: ALONG }),
          1,
          5e-3,
        ),
      ];
    },
  },
  {
    name: "measuringLateLoads",
    title: "in the render loop, samples that come late carry their own step's time",
    async run(context) {
      const scene = createPlainScene(context, { gravity: 10 });
      const speedAt = (time) => 1 + time;
      const volume = await createVolumeAsync(scene, duct(speedAt));
      const mesh = createSphere(scene, 0.4);
      const body = volume.addBody(mesh);
      await stepAsync(volume, 2);
      const steps = collect(volume.system.onAfterStepObservable);
      const [forces, probe] = [body.recordForces(), volume.recordPoint(vec(-1, 0, 0))];
      // Gravity grows with time, so the buoyancy tells which step a sample came from.
      volume.system.onBeforeStepObservable.add(({ time }) => (scene.gravity.y = -100 * time));
      const lags = await withFrameLoopAsync(scene, 3, (loop) =>
        loop.renderUntilAsync(volume.system, 0.3, FRAME, () => steps.length - forces.samples.length),
      );
      const stamps = ({ samples }) => samples.map(({ time, dt }) => ({ time, dt }));
      const displaced = DENSITY * body.displacedVolume;
      const reference = { area: 0.25, speed: 2 };
      const coefficient = (direction) =>
        forces.getCoefficient({ ...reference, direction }).samples.at(-1).value;
      return [
        { label: "most steps by which the loads were late", measured: peak(lags), atLeast: 2 },
        { label: "the forces' steps", measured: stamps(forces), equals: steps },
        { label: "the probe's steps", measured: stamps(probe), equals: steps },
        {
          label: "error of the time that buoyancy tells, s",
          measured: peak(forces.samples.map(({ time, buoyancy }) => buoyancy.y / displaced / 100 - time)),
          atMost: 1e-6,
        },
        {
          label: "error of the inflow, m/s",
          measured: peak(probe.samples.map(({ time, velocity }) => velocity.x - speedAt(time))),
          atMost: 1e-4,
        },
        near("drag coefficient", coefficient(vec(7, 0, 0)), body.force.x / (0.5 * DENSITY), 1e-9),
        {
          label: "lift coefficient, without buoyancy",
          measured: Math.abs(coefficient(vec(0, 1, 0))),
          atMost: 0.05,
        },
      ];
    },
  },
  {
    name: "measuringLife",
    title: "the tools refuse bad options, and are freed with their volume",
    async run(context) {
      const scene = createPlainScene(context);
      const buffers = () => context.engine._storageBuffers.length;
      const before = buffers();
      const volume = await createVolumeAsync(scene, duct(pulse));
      const bytesAsync = async () => (await volume.getDiagnosticsAsync()).gpuBytes;
      const body = volume.addBody(createSphere(scene, 0.4));
      const unused = await bytesAsync();
      const spent = await volume.startAverageAsync();
      const used = await bytesAsync();
      spent.dispose();
      const freed = await bytesAsync();
      const tools = [body.recordForces(), volume.recordPoint(ORIGIN), await volume.startAverageAsync()];
      const flowRate = (more) => () => volume.getFlowRateAsync({ center: ORIGIN, normal: ALONG, ...more });
      const whileAlive = await refusalRowsAsync({
        "^INVALID_OPTION.*section.normal": flowRate({ normal: ORIGIN }),
        "^INVALID_OPTION.*one shape": flowRate({ radius: 1, width: 1 }),
        "^INVALID_OPTION.*section.up": flowRate({ up: ALONG }),
        "^INVALID_OPTION.*point is .* outside": () => volume.recordPoint(vec(9, 0, 0)),
        "^INVALID_OPTION.*area is missing": () => tools[0].getCoefficient({ speed: 1, direction: ALONG }),
        "^DISPOSED.*average": () => spent.sampleAsync([ORIGIN]),
      });
      await stepAsync(volume, 2);
      const compiling = errorOfAsync(flowRate());
      volume.dispose();
      return [
        ...whileAlive,
        ...(await refusalRowsAsync({ "^DISPOSED.*body": () => body.recordForces() })),
        { label: "bytes of an average", measured: used - unused, atLeast: 16 * 1024 },
        { label: "bytes left after it", measured: freed - unused, equals: 0 },
        { label: "a tool that was compiling", measured: (await compiling)?.code, equals: "DISPOSED" },
        {
          label: "disposed",
          measured: tools.map(({ isDisposed }) => isDisposed),
          equals: [true, true, true],
        },
        { label: "samples kept", measured: tools[0].samples.length, equals: 2 },
        { label: "storage buffers", measured: buffers(), equals: before },
      ];
    },
  },
  {
    name: "measuringAfterLostDevice",
    title: "the tools go on after a lost device, and the average starts again",
    ownEngine: true,
    async run(context) {
      const { engine } = context;
      const volume = await FluidVolume.CreateAsync(
        "duct",
        duct(() => 1),
        createPlainScene(context),
      );
      const errors = collect(volume.system.onErrorObservable);
      const section = { center: ORIGIN, normal: ALONG };
      const [probe, average] = [volume.recordPoint(ORIGIN), await volume.startAverageAsync()];
      await volume.getFlowRateAsync(section);
      await stepAsync(volume, 3);
      const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
      engine._device.destroy();
      await restored;
      await stepAsync(volume, 2);
      return [
        { label: "reported", measured: errors.map(({ code }) => code), equals: ["DEVICE_LOST"] },
        { label: "samples", measured: probe.samples.length, equals: 5 },
        near("duration of the average, s", average.duration, 2 * FRAME, 1e-9),
        near("flow, m³/s", await volume.getFlowRateAsync(section), 1, 1e-5),
        near("mean flow, m³/s", await average.getFlowRateAsync(section), 1, 1e-5),
      ];
    },
  },
];
