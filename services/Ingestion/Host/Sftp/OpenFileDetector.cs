using System.Runtime.InteropServices;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Distinguishes a stalled upload from a finished one, by asking the operating system whether the file is still open
/// for writing.
/// </summary>
internal static class OpenFileDetector
{
    private const int SetSignal = 10; // F_SETSIG
    private const int SetLease = 1024; // F_SETLEASE
    private const int ReadLease = 0; // F_RDLCK
    private const int IgnoredSignal = 23; // SIGURG
    private const int TryAgain = 11; // EAGAIN

    /// <summary>
    /// Tries to take a read lease, which Linux grants only if no process has the file open for writing. Closing the
    /// file releases the lease.
    /// </summary>
    /// <returns>Null if the answer is unknown, as on a system without leases.</returns>
    public static bool? IsOpenForWriting(FileInfo file)
    {
        if (!OperatingSystem.IsLinux() || file.Length == 0)
            return null;

        using var handle = File.OpenHandle(file.FullName, share: FileShare.ReadWrite);
        var descriptor = (int)handle.DangerousGetHandle();

        // If a writer opens the file during the lease, Linux signals this process. The default, SIGIO, would end it.
        if (Fcntl(descriptor, SetSignal, IgnoredSignal) != 0)
            return null;
        if (Fcntl(descriptor, SetLease, ReadLease) == 0)
            return false;

        return Marshal.GetLastPInvokeError() == TryAgain ? true : null;
    }

    [DllImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static extern int Fcntl(int descriptor, int command, int argument);
}
