using System.Runtime.InteropServices;

namespace Mpi.Ingestion.Host;

/// <summary>Tells a stalled upload from a finished one, where the system can.</summary>
internal static class OpenFileDetector
{
    private const int SetSignal = 10;
    private const int SetLease = 1024;
    private const int ReadLease = 0;
    private const int HarmlessSignal = 23;
    private const int TryAgain = 11;

    /// <summary>Linux grants a read lease only on a file that nobody has open for writing. Closing the file gives it back.</summary>
    /// <returns>Null where there are no leases.</returns>
    public static bool? HaveOpen(FileInfo file)
    {
        if (!OperatingSystem.IsLinux() || file.Length == 0)
            return null;

        using var handle = File.OpenHandle(file.FullName, share: FileShare.ReadWrite);
        var descriptor = (int)handle.DangerousGetHandle();

        // A writer that came during the lease would otherwise raise SIGIO, which ends the process.
        return Control(descriptor, SetSignal, HarmlessSignal) != 0 ? null
            : Control(descriptor, SetLease, ReadLease) == 0 ? false
            : Marshal.GetLastPInvokeError() == TryAgain ? true
            : null;
    }

    [DllImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static extern int Control(int descriptor, int command, int argument);
}
