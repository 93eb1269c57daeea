using System.Runtime.InteropServices;
using Mpi.Replay;

namespace Mpi.Bench;

/// <summary>
/// Runs the benchmarks on a tenth of the synthetic universe and then on all of it. A missed limit is only reported; the
/// run fails if a figure is wrong.
/// </summary>
internal static class Benchmark
{
    public static async Task<int> RunAsync(bool calc, bool platform)
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromHours(1));

        // The servers run in their own process sessions, so an interrupted run has to stop them explicitly.
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

        var (results, scratch) = (new ResultsTable(Console.Out), Directory.CreateTempSubdirectory("mpi-bench-"));
        try
        {
            results.WriteHeader();
            var (tenth, full) = (
                await MeasureAsync(SyntheticUniverse.Tenth, allowance: 1.25),
                await MeasureAsync(SyntheticUniverse.Full, allowance: 1)
            );
            if (calc)
                results.AddWithLimit("`calc`, full over tenth", full.Calc / tenth.Calc, 11, "×");

            if (platform)
                results.AddWithLimit("Files complete to draft, full over tenth", full.Load / tenth.Load, 11, "×");

            return Tool.ExitSuccess;
        }
        catch (Exception e) when (e is InvalidOperationException or OperationCanceledException or RefusedException)
        {
            Console.Error.WriteLine(e.Message);
            return Tool.ExitRefused;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }

        async Task<(double Calc, double Load)> MeasureAsync(SyntheticUniverse universe, double allowance)
        {
            var folder = Path.Combine(scratch.FullName, universe.Name);
            var files = universe.Write(SyntheticUniverse.TakeOn, folder);
            results.Add($"CSV at take-on, {universe.Name}", files.Sum(file => file.Length) / 1e6, "MB");
            return (
                calc ? await new CalcBenchmark(results).RunAsync(universe, folder, allowance) : 0,
                platform
                    ? await new PlatformBenchmark(results, scratch.FullName, stop.Token).RunAsync(universe, files)
                    : 0
            );
        }
    }
}
