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

    /// <summary>Marks a file as being written, in a way that is also visible through NFS. Closing it removes the mark.</summary>
    /// <returns>False if another process has the file locked.</returns>
    public static bool TryMarkAsOpen(FileStream file)
    {
        try
        {
            // The locked byte is beyond the end of any file, so no read or write is ever blocked. The lock is exclusive for a
            // file that is open for writing, and shared for one that is open for reading.
            if (OperatingSystem.IsLinux())
                file.Lock(long.MaxValue - 1, 1);

            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <returns>Null if the answer is unknown, as on a system without leases.</returns>
    public static bool? IsOpenForWriting(FileInfo file)
    {
        if (!OperatingSystem.IsLinux() || file.Length == 0)
            return null;

        try
        {
            var isOnNetwork = new DriveInfo(file.FullName).DriveType == DriveType.Network;
            return isOnNetwork ? IsMarkedAsOpen(file) : RefusesLease(file);
        }
        catch (IOException error) when (IsLockConflict(error))
        {
            return true;
        }
    }

    /// <summary>Whether a file could not be opened because its writer has locked it.</summary>
    /// <remarks>
    /// .NET calls <c>flock</c> on each file that it opens for reading. NFS turns that into a lock on all the file's bytes,
    /// which conflicts with the SFTP server's mark. See "NFS details" in flock(2).
    /// </remarks>
    public static bool IsLockConflict(IOException error) => OperatingSystem.IsLinux() && error.HResult == TryAgain;

    /// <summary>
    /// Looks for the SFTP server's mark. A lease is no use on NFS, which refuses one whenever the server has not delegated
    /// the file to this machine.
    /// </summary>
    /// <returns>Null if there is no mark, because another program may be writing the file.</returns>
    public static bool? IsMarkedAsOpen(FileInfo file)
    {
        using var stream = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return TryMarkAsOpen(stream) ? null : true;
    }

    /// <summary>
    /// Tries to take a read lease, which Linux grants only if no process has the file open for writing. Closing the file
    /// releases the lease.
    /// </summary>
    private static bool? RefusesLease(FileInfo file)
    {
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
