import { FluidVolume } from "babylon-immersed-fluid";
import { errorOfAsync, peak, vec } from "../../support/scenes/measures.js";
import { createPost, createSquareAsync, SQUARE } from "../../support/scenes/surfaces.js";
import { createPlainScene, stepAsync } from "../../support/scenes/world.js";

const stream = { flow: vec(1, 0, 0), fluid: { density: 1, kinematicViscosity: 0.03 } };

async function lifeRowsAsync(context) {
  const buffers = () => context.engine._storageBuffers.length;
  const atFirst = buffers();
  const { scene, volume } = await createSquareAsync(context, stream);
  const mesh = createPost(scene, 0.6);
  const body = volume.addBody(mesh);
  const bytesAsync = async () => (await volume.getDiagnosticsAsync()).gpuBytes;
  const describeAsync = async (options) => {
    const error = await errorOfAsync(() => body.getSurfaceLoadsAsync(options));
    return `${error?.code} ${error?.message}`;
  };
  await stepAsync(volume, 2);
  const unasked = await bytesAsync();
  const [first, second, again] = await Promise.all(
    [1, 2, 1].map((order) => body.getSurfaceLoadsAsync({ order })),
  );
  const rows = [
    { label: "bytes that asking adds", measured: (await bytesAsync()) - unasked, atLeast: 1 },
    {
      label: "overlapping calls keep their options",
      measured: [first.shear[0] === second.shear[0], first.viscousForce.equals(again.viscousForce)],
      equals: [false, true],
    },
    {
      label: "bad order",
      measured: await describeAsync({ order: 3 }),
      matches: 'INVALID_OPTION Fluid body "post": order is 3',
    },
    {
      label: "bad probe",
      measured: await describeAsync({ probe: "centred" }),
      matches: 'Did you mean "centered"',
    },
    { label: "bad flag", measured: await describeAsync({ wallConditions: 1 }), matches: "true or false" },
    { label: "bad key", measured: await describeAsync({ ordre: 1 }), matches: 'no option "ordre"' },
  ];

  const newcomer = createPost(scene, 0.2);
  const early = await volume.addBody(newcomer).getSurfaceLoadsAsync();
  mesh.setEnabled(false);
  await stepAsync(volume, 1);
  const disabled = await body.getSurfaceLoadsAsync();
  const summaryOf = ({ probeLength, pressureForce }) => [
    probeLength.length,
    peak(probeLength),
    pressureForce.length(),
  ];
  const pending = describeAsync();
  volume.dispose();
  return [
    ...rows,
    {
      label: "before its first step",
      measured: summaryOf(early),
      equals: [newcomer.getTotalVertices(), 0, 0],
    },
    { label: "while disabled", measured: summaryOf(disabled), equals: [mesh.getTotalVertices(), 0, 0] },
    { label: "disposed while it reads", measured: await pending, matches: "^DISPOSED" },
    { label: "disposed", measured: await describeAsync(), matches: "^DISPOSED" },
    { label: "buffers left", measured: buffers() - atFirst, equals: 0 },
  ];
}

async function lostDeviceRowsAsync(context) {
  const { engine } = context;
  const scene = createPlainScene(context);
  const volume = await FluidVolume.CreateAsync("tunnel", { ...SQUARE, ...stream }, scene);
  volume.system.onErrorObservable.add(() => undefined);
  const body = volume.addBody(createPost(scene, 0.6));
  async function dragAsync() {
    await stepAsync(volume, 5, 0.1);
    return (await body.getSurfaceLoadsAsync()).viscousForce.x;
  }
  const before = await dragAsync();
  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  return [
    {
      label: "viscous drag of the new flow, N",
      measured: await dragAsync(),
      reference: before,
      tolerance: 0.02,
    },
  ];
}

export default [
  {
    name: "surfaceLifecycle",
    title: "surface loads hold memory only once asked for, check their options and are freed",
    run: lifeRowsAsync,
  },
  {
    name: "surfaceAfterLostDevice",
    title: "surface loads can be read again after a lost device",
    ownEngine: true,
    run: lostDeviceRowsAsync,
  },
];
