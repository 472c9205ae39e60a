const driverNames = ["hardware", "lavapipe", "llvmpipe", "swiftshader"];
const softwareAdapterName = /llvmpipe|lavapipe|swiftshader|basic.render/i;

/** The driver that the WEBGPU_DRIVER setting insists on, or undefined for the best one found. */
export function readDriverSetting() {
  const name = process.env.WEBGPU_DRIVER || undefined;
  if (name && !driverNames.includes(name)) {
    throw new Error(`WEBGPU_DRIVER is "${name}". Use one of ${driverNames.join(", ")}, or unset it.`);
  }
  return name;
}

/** Whether an adapter, given as `{ name, isFallback }`, is a real GPU. */
export function isHardwareAdapter({ name, isFallback }) {
  return !isFallback && !softwareAdapterName.test(name);
}
