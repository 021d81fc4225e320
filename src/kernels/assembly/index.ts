// The kernels keep no state and allocate nothing: every pointer comes from ../memory.ts.
export { stepBox, stepParityChecks } from "./admm";
export { invertEach, multiplyEach } from "./batch";
export { cholesky, substitute } from "./cholesky";
export { foldProducts, realForm } from "./complex";
export { addCorrelationPower } from "./correlate";
export { eigenvalues, eigenvector } from "./eigen";
export { takeBins, transformBeams } from "./fft";
export { everyOther, fir, foldedFir } from "./fir";
export { searchAll, stepAbsolute, sweepRows } from "./mimo";
export { minSum } from "./min-sum";
export { permute } from "./permute";
export { clear, columnEnergies, combine, copyRows, dotRows, firstAbove, multiply } from "./products";
export { resample } from "./resample";
export { correct, countReaching, moments, unpack } from "./samples";
export { multiplyOnSubcarriers, solveOnSubcarriers } from "./subcarriers";
export { compare, cube, decisionSums, demap, innerProduct, rotate, softDecisions } from "./symbols";
