import { leakRowsAsync } from "../../support/scenes/leaks.js";

export default {
  title: "a hundred rounds of creating and disposing a volume leave nothing behind",
  kind: "regression",
  run: (context) => leakRowsAsync(context, 100),
};
