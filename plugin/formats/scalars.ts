/** A type of number in binary data. */
export interface Scalar {
  readonly size: number;
  readonly read: (view: DataView, at: number, isLittleEndian: boolean) => number;
}

export const INT8: Scalar = { size: 1, read: (view, at) => view.getInt8(at) };
export const UINT8: Scalar = { size: 1, read: (view, at) => view.getUint8(at) };
export const INT16: Scalar = { size: 2, read: (view, at, little) => view.getInt16(at, little) };
export const UINT16: Scalar = { size: 2, read: (view, at, little) => view.getUint16(at, little) };
export const INT32: Scalar = { size: 4, read: (view, at, little) => view.getInt32(at, little) };
export const UINT32: Scalar = { size: 4, read: (view, at, little) => view.getUint32(at, little) };
export const INT64: Scalar = { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) };
export const UINT64: Scalar = { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) };
export const FLOAT32: Scalar = { size: 4, read: (view, at, little) => view.getFloat32(at, little) };
export const FLOAT64: Scalar = { size: 8, read: (view, at, little) => view.getFloat64(at, little) };

/** By VTK's names, in lower case. */
export const SCALARS: ReadonlyMap<string, Scalar> = new Map([
  ["int8", INT8],
  ["uint8", UINT8],
  ["int16", INT16],
  ["uint16", UINT16],
  ["int32", INT32],
  ["uint32", UINT32],
  ["int64", INT64],
  ["uint64", UINT64],
  ["float32", FLOAT32],
  ["float64", FLOAT64],
]);

export function dataViewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}
