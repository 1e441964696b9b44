using System.Runtime.InteropServices;
using StreamCal.Benchmarks;

// Capacity comes first because it reads the peak memory of the whole process.
OrderedDictionary<string, Action> benchmarks = new()
{
    ["capacity"] = CapacityBenchmarks.Run,
    ["numpy"] = () => NumPyBenchmarks.Run(events: 1000),
    ["numpy-3000"] = () => NumPyBenchmarks.Run(events: 3000),
    ["scaling"] = ScalingBenchmarks.Run,
    ["peak"] = PeakBenchmarks.Run,
    ["exp"] = ExpBenchmarks.Run,
};

if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"'{unknown}' is no benchmark. Name any of {string.Join(", ", benchmarks.Keys)}, or none to run them all.");
    return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} cores");
foreach ((string name, Action run) in benchmarks.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Key)))
{
    Console.WriteLine($"\n## {name}\n");
    run();
}

return 0;
