using StreamCal.Soak;

switch (args)
{
    case ["soak"]:
        return await SoakRun.RunAsync() ? 0 : 1;
    case ["ingest"]:
        await IngestBenchmark.RunAsync();
        return 0;
    case ["latency"]:
        await LatencyBenchmark.RunAsync();
        return 0;
    default:
        Console.Error.WriteLine("Name one of soak, ingest and latency. Each runs real workers against an embedded broker on loopback.");
        return 2;
}
