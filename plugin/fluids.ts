/** A Newtonian fluid: its density and one of its two viscosities. */
export type FluidProperties =
  | {
      /** In kg/m³. */
      readonly density: number;
      /** In Pa·s. */
      readonly dynamicViscosity: number;
      readonly kinematicViscosity?: undefined;
    }
  | {
      /** In kg/m³. */
      readonly density: number;
      /** In m²/s. */
      readonly kinematicViscosity: number;
      readonly dynamicViscosity?: undefined;
    };

/** Common fluids, with `density` in kg/m³ and `dynamicViscosity` in Pa·s. */
export const Fluids = Object.freeze({
  /** Fresh water at 20 °C. */
  Water: Object.freeze({ density: 998.2, dynamicViscosity: 1.002e-3 }),
  /** Dry air at 20 °C and sea level. */
  Air: Object.freeze({ density: 1.204, dynamicViscosity: 1.813e-5 }),
  /** Olive oil at 20 °C. */
  OliveOil: Object.freeze({ density: 911, dynamicViscosity: 0.084 }),
  /** A typical honey at 20 °C. Real ones range from 2 to over 20 Pa·s. */
  Honey: Object.freeze({ density: 1420, dynamicViscosity: 10 }),
  /** Whole blood at 37 °C, at the high shear rates of large arteries, where it is nearly Newtonian. */
  Blood: Object.freeze({ density: 1060, dynamicViscosity: 3.5e-3 }),
}) satisfies Record<string, FluidProperties>;
