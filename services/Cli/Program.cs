using System.Text;
using Mpi.Cli;
using Mpi.Ingestion.Host;

// sshd starts a process for every SFTP connection, which should not have to build the command tree.
if (args is [SftpSession.Command, var folder])
{
    using var session = new SftpSession(new SftpFolder(folder));
    session.Run(Console.OpenStandardInput(), Console.OpenStandardOutput());
    return Tool.ExitSuccess;
}

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await Tool.RunAsync(args, Console.Out, Console.Error, CancellationToken.None);
