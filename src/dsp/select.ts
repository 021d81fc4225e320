/** Reorders the first `count` indices so that the `wanted` ones with the smallest keys come first: Hoare's selection. */
export function smallestFirst(indices: Int32Array, count: number, keys: Float64Array, wanted: number): void {
  let low = 0;
  let high = count - 1;
  while (low < wanted && wanted <= high) {
    const pivot = keys[indices[(low + high) >> 1]];
    let left = low;
    let right = high;
    while (left <= right) {
      while (keys[indices[left]] < pivot) left++;
      while (keys[indices[right]] > pivot) right--;
      if (left > right) break;
      const swapped = indices[left];
      indices[left++] = indices[right];
      indices[right--] = swapped;
    }
    if (wanted <= right) high = right;
    else low = left;
  }
}
