/* global demo */
import { Buffer } from "node:buffer";
import {
  canvasPointAsync,
  openAsync,
  page,
  pictureAsync,
  pressAsync,
  problems,
  readoutAsync,
  setControlAsync,
  shareChanged,
  shareOfViewAsync,
  simulateAsync,
  textAsync,
  timeout,
} from "../support/browser/demoPage.js";
import { asciiStl, binaryStl, glb, gltf, gltfBuffer, lednicer, obj } from "../support/modelFiles.js";

const fromWindows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
const embedded = `data:application/octet-stream;base64,${gltfBuffer.toString("base64")}`;

/** Drops files, given as `{ name: content }`, or as a size in bytes. Returns the notice that the page is left with. */
async function dropAsync(files) {
  const contents = Object.entries(files).map(([name, content]) => [
    name,
    typeof content === "number" ? content : [...Buffer.from(content)],
  ]);
  await page.evaluate((contents) => {
    const dataTransfer = new DataTransfer();
    contents.forEach(([name, bytes]) => dataTransfer.items.add(new File([new Uint8Array(bytes)], name)));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, contents);
  await page.waitForFunction(() => document.querySelector("#notice").textContent !== "Reading…", {
    polling: 50,
  });
  return textAsync("#notice");
}

const modelsAsync = () =>
  page.evaluate(() =>
    demo.volume.bodies.map(({ mesh }) => {
      mesh.rotationQuaternion.set(0, 0, 0, 1);
      const { min, max } = mesh.getHierarchyBoundingVectors();
      return {
        name: mesh.name,
        bounds: [...min.asArray(), ...max.asArray()].map((value) => Number(value.toFixed(4))),
        triangles: mesh.getChildMeshes().reduce((sum, part) => sum + part.getTotalIndices() / 3, 0),
      };
    }),
  );

test(
  "the tunnel takes each format, refuses bad files and keeps its model",
  async () => {
    await openAsync("modelTunnel.html");
    await page.evaluate(() => (demo.volume.system.autoStep = false));
    expect(await dropAsync({ "wing.DAT": fromWindows(lednicer) })).toBe("");
    expect((await modelsAsync())[0].bounds.slice(3)).toEqual([0.25, expect.closeTo(0.03, 2), 0.5]);

    // A glTF file keeps its materials, with the images that came along.
    const paintAsync = () =>
      page.evaluate(() => {
        const { albedoTexture } = demo.volume.bodies[0].mesh.getChildMeshes().at(-1).material;
        return albedoTexture?.getSize().width;
      });
    const png = Buffer.from(await page.screenshot({ clip: { x: 0, y: 0, width: 16, height: 16 } }));
    expect(await dropAsync({ "painted.gltf": gltf(embedded), "paint.png": png })).toBe("");
    expect(await paintAsync()).toBe(8);

    for (const files of [
      { "box.obj": obj },
      { "BOX.OBJ": fromWindows(obj) },
      { "unicode.obj": Buffer.from(fromWindows(obj), "utf16le") },
      { "box.stl": asciiStl },
      { "BOX.STL": fromWindows(asciiStl.toUpperCase()) },
      { "binary.stl": binaryStl },
      { "box.GLTF": fromWindows(gltf(embedded, { extensionsRequired: ["KHR_materials_unlit"] })) },
      { "parts.gltf": gltf("data/My%20Box.bin"), "my box.BIN": gltfBuffer },
      { "<b>box.glb": glb },
    ]) {
      const [name] = Object.keys(files);
      expect([name, await dropAsync(files)]).toEqual([name, ""]);
      expect(await modelsAsync()).toEqual([
        { name, bounds: [-0.5, -0.125, -0.25, 0.5, 0.125, 0.25], triangles: 12 },
      ]);
    }
    expect(problems).toEqual([]);

    const meshCountAsync = () => page.evaluate(() => demo.scene.meshes.length);
    const meshCount = await meshCountAsync();
    for (const [files, message] of [
      [{ "<i>photo.png": "x" }, /^"<i>photo.png" .*Give a .glb/],
      [{ "empty.stl": "" }, /is empty/],
      [{ "huge.glb": 101e6 }, /101 MB, and the limit is 100/],
      [{ "cut.stl": binaryStl.subarray(0, 300) }, /cut short/],
      [{ "cut.stl": asciiStl.slice(0, asciiStl.lastIndexOf("facet normal")) }, /stops short/],
      [{ "commas.obj": obj.replace("v 14 20", "v 14,5 20") }, /Line 4: "14,5 20 30" is no point/],
      [{ "face.obj": `${obj}f 1 2 9` }, /Line 17: .*point "9", of 8/],
      [{ "cut.dat": lednicer.slice(0, 500) }, /"cut.dat" .*line \d+/],
      [{ "cloud.obj": "v 1 2 3" }, /no faces/],
      [{ "dot.obj": "v 1 2 3\nf 1 1 1" }, /coincide/],
      [{ "cut.glb": glb.subarray(0, 200) }, /damaged/],
      [{ "text.gltf": "not JSON" }, /damaged/],
      [{ "alone.gltf": gltf("box.bin") }, /needs the file "box.bin"/],
      [
        { "draco.gltf": gltf(embedded, { extensionsRequired: ["KHR_draco_mesh_compression"] }) },
        /without Draco/,
      ],
    ]) {
      expect(await dropAsync(files)).toMatch(message);
    }
    expect((await modelsAsync())[0].name).toBe("<b>box.glb");
    expect(await meshCountAsync()).toBe(meshCount);
    // Babylon's loader logs the cut file too.
    expect(problems).toEqual([expect.stringMatching(/Length in header/)]);
  },
  timeout,
);

test(
  "a model's lift follows its pitch, the pointer turns it, and the CSV has its loads",
  async () => {
    await openAsync("modelTunnel.html");
    const first = await pictureAsync();
    expect(await readoutAsync("Lift")).toBeGreaterThan(3);
    expect(await shareOfViewAsync("tunnel streamlines")).toBeGreaterThan(0.02);
    await setControlAsync("Pitch", -15);
    await simulateAsync(0.7);
    expect(await readoutAsync("Lift")).toBeLessThan(-3);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.02);

    await page.evaluate(() => {
      demo.volume.system.autoStep = false;
      HTMLAnchorElement.prototype.click = function () {
        globalThis.saved = fetch(this.href).then(async (response) => [this.download, await response.text()]);
      };
    });
    await pressAsync("Save CSV");
    const [name, text] = await page.evaluate(() => globalThis.saved);
    const [header, ...rows] = text
      .trim()
      .split("\r\n")
      .map((line) => line.split(","));
    expect([name, ...header.slice(0, 3)]).toEqual(["aircraft.csv", "time_s", "drag_N", "lift_N"]);
    expect([rows[0][5], rows.at(-1)[5]]).toEqual(["12.00", "-15.00"]);
    expect(rows.at(-1)[1] / (await readoutAsync("Drag"))).toBeCloseTo(1, 1);

    const [x, y] = await canvasPointAsync(0.5, 0.5);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x, y - 40, { steps: 3 });
    await page.mouse.up();
    expect(await readoutAsync("Pitch")).toBeGreaterThan(0);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "the loads are those of the length and the wind that are given, and a grid study reports them",
  async () => {
    await openAsync("modelTunnel.html");
    const setAsync = async (label, value) => {
      await setControlAsync(label, value);
      await page.waitForFunction(() => !document.querySelector("#controls").inert);
    };
    const dragAsync = async () => {
      await page.waitForFunction(() => demo.volume.system.time * demo.volume.flow.x > 2);
      return readoutAsync("Drag");
    };
    const small = await dragAsync();
    await setAsync("Length", 3);
    await setAsync("Wind", 30);
    const large = await dragAsync();
    // It goes as the square of each, and friction falls at six times the Reynolds number.
    expect(large / small / 36).toBeGreaterThan(0.6);
    expect(large / small / 36).toBeLessThan(1.1);
    await setAsync("Length", -1);
    expect(await textAsync("#notice")).toBe("Length must be from 0.01 to 100 m. It is still 3.");

    await pressAsync("Grid study");
    await page.waitForSelector("#sheet table");
    const rows = await page.$$eval("#sheet tr", (all) =>
      all.map(({ cells }) => [...cells].map((cell) => cell.textContent)),
    );
    expect(rows.map(([heading]) => heading)).toEqual(["Cells a length", "8", "11", "16", "Result"]);
    expect(parseFloat(rows[3][1]) / large).toBeCloseTo(1, 0);
    expect(rows[4][1]).toMatch(/N ± .* N$|does not converge/);
    await pressAsync("Back to the flow");
    expect(await page.evaluate(() => [demo.volume.cells.x, demo.volume.system.autoStep])).toEqual([44, true]);
    expect(problems).toEqual([]);
  },
  timeout,
);
