import { checkKeys, checkNumber, invalidValue } from "../options/checks.js";
import { element, vtkFile } from "./vtkXml.js";

const OWNER = "SeriesToVtk";

/** One instant of a time series. */
export interface IVtkFrame {
  /** In s. */
  readonly time: number;
  /** The paths of its `.vtr` and `.vtp` files, from the folder of the series. */
  readonly files: readonly string[];
}

/** The text of a `.pvd` file, which ParaView opens as an animation of the files that it lists. */
export function SeriesToVtk(frames: readonly IVtkFrame[]): string {
  if (!Array.isArray(frames)) {
    throw invalidValue(OWNER, "frames", frames, "a list of { time, files }");
  }
  const entries = frames.flatMap((frame, index) => {
    const name = `frames[${index}]`;
    const { time, files } = checkKeys(OWNER, frame, ["time", "files"], name);
    const timestep = checkNumber(OWNER, `${name}.time`, time);
    if (!Array.isArray(files) || !files.every((file) => typeof file === "string")) {
      throw invalidValue(OWNER, `${name}.files`, files, "a list of paths");
    }
    return files.map((file, part) => element("DataSet", { timestep, part, file }));
  });
  return vtkFile("Collection", {}, ...entries);
}
