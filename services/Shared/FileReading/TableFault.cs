namespace Mpi.FileReading;

/// <summary>An error in a file. The message says what is wrong and how to correct it.</summary>
/// <param name="Part">The ZIP entry or sheet; empty for a plain text file and for the file as a whole.</param>
/// <param name="Line">The line or sheet row as sent, counted from 1.</param>
/// <param name="Column">The column's name in the layout.</param>
internal sealed record TableFault(string Rule, string Part, int? Line, string? Column, string? Value, string Message);
