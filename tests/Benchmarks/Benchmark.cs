using System.Runtime.InteropServices;
using Mpi.Replay;

namespace Mpi.Bench;

/// <summary>Measures a tenth of the universe and then all of it. A missed limit is reported; only a wrong figure fails the run.</summary>
internal static class Benchmark
{
    public static async Task<int> RunAsync(bool calc, bool platform)
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromHours(1));

        // The servers have sessions of their own, and would outlive an interrupted run.
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

        var (board, scratch) = (new Scoreboard(Console.Out), Directory.CreateTempSubdirectory("mpi-bench-"));
        try
        {
            board.Begin();
            var (tenth, full) = (
                await MeasureAsync(Universe.Tenth, allowance: 1.25),
                await MeasureAsync(Universe.Full, allowance: 1)
            );
            if (calc)
                board.Judge("`calc`, full over tenth", full.Calc / tenth.Calc, 11, "×");

            if (platform)
                board.Judge("Files complete to draft, full over tenth", full.Load / tenth.Load, 11, "×");

            return Tool.Done;
        }
        catch (Exception e) when (e is InvalidOperationException or OperationCanceledException or RefusedException)
        {
            Console.Error.WriteLine(e.Message);
            return Tool.Refused;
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

        async Task<(double Calc, double Load)> MeasureAsync(Universe universe, double allowance)
        {
            var folder = Path.Combine(scratch.FullName, universe.Name);
            var files = universe.Write(Universe.TakeOn, folder);
            board.Note($"CSV at take-on, {universe.Name}", files.Sum(file => file.Length) / 1e6, "MB");
            return (
                calc ? await new CalcBench(board).RunAsync(universe, folder, allowance) : 0,
                platform ? await new PlatformBench(board, scratch.FullName, stop.Token).RunAsync(universe, files) : 0
            );
        }
    }
}
