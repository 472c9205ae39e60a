import { History } from "../../dist/plugin/measure/history.js";
import { FluidSeries } from "../../dist/plugin/measure/series.js";

function sample(signal, duration, stepAt = () => 0.01) {
  const samples = [];
  for (let time = 0; time < duration - 1e-9;) {
    const dt = stepAt(time);
    time += dt;
    samples.push({ time, dt, value: signal(time - dt / 2) });
  }
  return new FluidSeries(samples);
}

const sine = (time) => 3 + 0.5 * Math.sin(2 * Math.PI * 0.7 * time);

test("a sine gives its mean, amplitude, frequency and Strouhal number, though it ends in mid-cycle", () => {
  const series = sample(sine, 5);
  expect(Math.abs(series.mean - 3)).toBeGreaterThan(0.04);
  expect(series.wholeCycles().mean).toBeCloseTo(3, 3);
  expect(series.wholeCycles().standardDeviation).toBeCloseTo(0.5 / Math.SQRT2, 2);
  expect(series.amplitude).toBeCloseTo(0.5, 3);
  expect(series.frequency).toBeCloseTo(0.7, 4);
  expect(series.getStrouhalNumber({ length: 2, speed: 7 })).toBeCloseTo(0.2, 4);
});

test("ripple that crosses the mean many times adds no cycles", () => {
  expect(sample((time) => sine(time) + 0.1 * Math.sin(150 * time), 30).frequency).toBeCloseTo(0.7, 2);
});

test("short steps weigh less than long ones", () => {
  const stepAt = (time) => (time < 1 ? 0.001 : 0.25);
  expect(sample((time) => time, 4, stepAt).window(0, 3.9).mean).toBeCloseTo(2, 2);
});

test("a window leaves out the start", () => {
  const series = sample((time) => (time < 2 ? 50 : time), 5).window(2, 4);
  expect([series.samples.length, series.min, series.max]).toEqual(
    [200, 2.005, 3.995].map((n) => expect.closeTo(n)),
  );
});

test("without a cycle there is no frequency, and without samples no statistic", () => {
  const ramp = sample((time) => time, 2);
  expect([ramp.frequency, ramp.amplitude, ramp.wholeCycles()]).toEqual([NaN, expect.closeTo(0.995), ramp]);
  const { mean, min, max, amplitude, frequency } = new FluidSeries([]);
  expect([mean, min, max, amplitude, frequency]).toEqual(Array(5).fill(NaN));
});

test.each([
  [() => new FluidSeries([{ time: 1, dt: 1, value: NaN }]), /samples\[0\].value is NaN/],
  [() => new FluidSeries([2, 1].map((time) => ({ time, dt: 1, value: 0 }))), /samples\[1\].time is 1/],
  [() => sample(sine, 1).window(2, 1), /to is 1/],
  [() => sample(sine, 1).getStrouhalNumber({ length: 1 }), /speed is missing/],
  [() => new History("Probe", { capacity: 0 }), /capacity is 0/],
])("a bad argument is named: %#", (action, message) => {
  expect(action).toThrow(message);
});

test("a full history drops its oldest samples, and a disposed one keeps what it has", () => {
  const history = new History("Probe", { capacity: 3 }, () => {});
  for (let time = 1; time <= 8; time++) history.add({ time, dt: 1 }, {});
  history.dispose();
  history.add({ time: 9, dt: 1 }, {});
  expect(history.samples.map(({ time }) => time)).toEqual([6, 7, 8]);
});
