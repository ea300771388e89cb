// Prints the mean of each contender's times, with its standard error.
export function printTimes(title, names, times) {
  console.log(`\n| ${title} | Samples | Mean, ms | Standard error |\n|---|--:|--:|--:|`);
  times.forEach((all, i) => {
    const mean = all.reduce((sum, time) => sum + time) / all.length;
    const variance = all.reduce((sum, time) => sum + (time - mean) ** 2, 0) / (all.length - 1);
    const error = (100 * Math.sqrt(variance / all.length)) / mean;
    console.log(`| ${names[i]} | ${all.length} | ${mean.toFixed(0)} | ${error.toFixed(1)}% |`);
  });
}

// Times the contenders in turn. Each is a name, its results in a round on average, and how it makes one.
export function race(title, bits, rounds, contenders) {
  const times = contenders.map(() => []);
  for (let round = 1; round <= rounds; round++) {
    contenders.forEach(([, count, make], i) => {
      while (times[i].length < count * round) {
        const start = performance.now();
        make(bits);
        times[i].push(performance.now() - start);
      }
    });
  }
  printTimes(title, contenders.map(([name]) => name), times);
}
