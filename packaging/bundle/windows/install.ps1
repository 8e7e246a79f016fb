# Adds this folder's xtrace to the Start menu, and opens .xtrace files with it, for this user only.
# The folder must then stay where it is. Untested.
param([switch]$Uninstall)
$ErrorActionPreference = "Stop"

$program = Join-Path $PSScriptRoot "xtrace-window.exe"
$link = Join-Path ([Environment]::GetFolderPath("Programs")) "xtrace.lnk"
$classes = "HKCU:\Software\Classes"

if ($Uninstall) {
    Remove-Item $link, "$classes\.xtrace", "$classes\xtrace.run" -Recurse -ErrorAction Ignore
    Write-Output "xtrace is removed from the Start menu. You can now delete this folder."
    exit
}

$shortcut = (New-Object -ComObject WScript.Shell).CreateShortcut($link)
$shortcut.TargetPath = $program
$shortcut.Description = "Watch a TRACE network recognize real speech"
$shortcut.Save()

New-Item "$classes\.xtrace" -Value "xtrace.run" -Force | Out-Null
New-Item "$classes\xtrace.run" -Value "xtrace run" -Force | Out-Null
New-Item "$classes\xtrace.run\DefaultIcon" -Value "`"$program`",0" -Force | Out-Null
New-Item "$classes\xtrace.run\shell\open\command" -Value "`"$program`" `"%1`"" -Force | Out-Null
Write-Output "xtrace is in the Start menu."
