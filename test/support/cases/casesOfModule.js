/** The cases that a case file exports, checked for their shape. */
export function casesOfModule(module) {
  const isArray = Array.isArray(module.default);
  const cases = isArray ? module.default : [module.default];
  const isCase = (item) => typeof item?.title === "string" && typeof item.run === "function";
  if (cases.length === 0 || !cases.every((item) => isCase(item) && (!isArray || item.name))) {
    throw new Error("Its default export must be { title, run }, or an array of { name, title, run }.");
  }
  return cases;
}
