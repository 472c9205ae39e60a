export const MEBIBYTE = 2 ** 20;
export const MAX_FILE_BYTES = 256 * MEBIBYTE;
/** The most nodes, and the most elements of all kinds. */
export const MAX_ITEMS = 5_000_000;
/** The most nodes of all cells together: enough for tetrahedra of second order. */
export const MAX_CORNERS = 10 * MAX_ITEMS;
/** The most bytes of the arrays that are unpacked from one VTK XML file. */
export const MAX_UNPACKED_BYTES = 512 * MEBIBYTE;
/** Each zlib block costs a stream, however small it is. VTK's, of 32 KiB, reach the limit on bytes first. */
export const MAX_BLOCKS = 20_000;
export const MAX_PIECES = 4096;

export const COARSEN = "Mesh it more coarsely, or save only the part that you need.";
