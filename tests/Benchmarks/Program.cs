using Mpi.Bench;

switch (args)
{
    case [nameof(DuckDb), var folder]:
        DuckDb.Run(folder, Console.Out);
        return 0;
    case ["generate", var folder]:
        Array.ForEach([SyntheticUniverse.Tenth, SyntheticUniverse.Full], universe =>
            universe.Write(SyntheticUniverse.TakeOn, Path.Combine(folder, universe.Name))
        );
        return 0;
    case ["generate", var folder, var name] when Quarter.Read(name) is { } quarter:
        SyntheticUniverse.Full.Write(quarter, folder);
        return 0;
    case [] or ["calc" or "platform"]:
        return await Benchmark.RunAsync(calc: args is not ["platform"], platform: args is not ["calc"]);
    default:
        Console.Error.WriteLine("Usage: ./mpi bench [calc | platform | generate FOLDER [QUARTER]]");
        return 2;
}
