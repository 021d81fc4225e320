// Buffers that last, yet lie in the kernels' own memory, so that a stream's samples need no copying in and out.
import { ComplexMatrix, Matrix, strideOfSamples } from "./matrix.js";
import { heap, REUSABLE } from "./memory.js";

/** `size` floats of `heap`. Sizes are powers of two, so that one which is given back suits many. */
interface Room {
  readonly offset: number;
  readonly size: number;
}

let top: number = REUSABLE.start;
const vacant: Room[] = [];
const occupants = new FinalizationRegistry<Room>((room) => vacant.push(room));

function findRoom(size: number): Room | undefined {
  const index = vacant.findIndex((room) => room.size === size);
  if (index >= 0) return vacant.splice(index, 1)[0];
  if (top + size > REUSABLE.end) return undefined;
  top += size;
  return { offset: top - size, size };
}

/**
 * A matrix that is filled again and again. Its memory is freed with this object, so no view of it may outlive that.
 * When the kernels have no room left it is ordinary memory.
 */
export class ReusableMatrix {
  readonly matrix: ComplexMatrix;

  constructor(rows: number, columns: number) {
    const stride = strideOfSamples(columns);
    const room = rows * stride > 0 ? findRoom(2 ** Math.ceil(Math.log2(2 * rows * stride))) : undefined;
    if (room) occupants.register(this, room);
    this.matrix = room
      ? new ComplexMatrix(new Matrix(2 * rows, columns, stride, heap, room.offset))
      : ComplexMatrix.lasting(rows, columns);
  }
}
