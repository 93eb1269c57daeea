using System.Runtime.ExceptionServices;

namespace Mpi.Replay;

internal static class ParallelRunner
{
    /// <summary>Does the jobs on every core, largest first so that the cores finish together.</summary>
    /// <returns>The results in the order of the jobs. If some fail, the first of those in that order is thrown.</returns>
    public static TResult[] Do<TJob, TResult>(IReadOnlyList<TJob> jobs, Func<TJob, long> size, Func<TJob, TResult> work)
    {
        var (results, failures, started) = (new TResult[jobs.Count], new ExceptionDispatchInfo?[jobs.Count], -1);
        int[] order = [.. Enumerable.Range(0, jobs.Count).OrderByDescending(job => size(jobs[job]))];
        var others = Enumerable
            .Range(1, Math.Max(0, Math.Min(jobs.Count, Environment.ProcessorCount) - 1))
            .Select(_ =>
                Task.Factory.StartNew(
                    Work,
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            )
            .ToArray();
        Work();
        Task.WaitAll(others);
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;

        void Work()
        {
            while (Interlocked.Increment(ref started) is var turn && turn < order.Length)
            {
                try
                {
                    results[order[turn]] = work(jobs[order[turn]]);
                }
                catch (Exception e)
                {
                    failures[order[turn]] = ExceptionDispatchInfo.Capture(e);
                }
            }
        }
    }
}
