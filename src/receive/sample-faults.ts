/** Something wrong with the samples of one block. */
export interface SampleFault {
  readonly kind: "bad";
  /** The samples that it touches. */
  readonly count: number;
}
