using System.Runtime.ExceptionServices;

namespace Mpi.Replay;

/// <summary>Runs independent jobs in parallel, with results and failures that do not depend on timing.</summary>
internal static class ParallelRunner
{
    /// <summary>Runs the jobs on every core, largest first so that the cores finish at about the same time.</summary>
    /// <returns>
    /// The results, in the order of the jobs. If any jobs fail, the exception of the first of them in that order is
    /// thrown.
    /// </returns>
    public static TResult[] Run<TJob, TResult>(
        IReadOnlyList<TJob> jobs,
        Func<TJob, long> size,
        Func<TJob, TResult> work
    )
    {
        var results = new TResult[jobs.Count];
        var failures = new ExceptionDispatchInfo?[jobs.Count];
        var lastStarted = -1;
        int[] largestFirst = [.. Enumerable.Range(0, jobs.Count).OrderByDescending(job => size(jobs[job]))];

        // The calling thread is one of the workers.
        var extraWorkers = Enumerable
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
        Task.WaitAll(extraWorkers);
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;

        void Work()
        {
            while (Interlocked.Increment(ref lastStarted) is var position && position < largestFirst.Length)
            {
                try
                {
                    results[largestFirst[position]] = work(jobs[largestFirst[position]]);
                }
                catch (Exception e)
                {
                    failures[largestFirst[position]] = ExceptionDispatchInfo.Capture(e);
                }
            }
        }
    }
}
