using System.Text;
using Mpi.Cli;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await Tool.RunAsync(args, Console.Out, Console.Error, CancellationToken.None);
