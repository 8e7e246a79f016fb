@echo off
rem Adds this folder's xtrace to the Start menu, and opens .xtrace files with it, for this user only.
rem The folder must then stay where it is. "install /uninstall" takes both away again.
rem This is no PowerShell script, as Windows refuses those by default. It allows a single command.
setlocal
set "XTRACE_PROGRAM=%~dp0xtrace-window.exe"
set "XTRACE_LINK=%APPDATA%\Microsoft\Windows\Start Menu\Programs\xtrace.lnk"
set "CLASSES=HKCU\Software\Classes"
if /i "%~1"=="/uninstall" goto uninstall
if not exist "%XTRACE_PROGRAM%" goto unzip

reg add "%CLASSES%\.xtrace" /ve /d "xtrace.run" /f >nul
if errorlevel 1 goto failed
reg add "%CLASSES%\xtrace.run" /ve /d "xtrace run" /f >nul
if errorlevel 1 goto failed
reg add "%CLASSES%\xtrace.run\DefaultIcon" /ve /d "%XTRACE_PROGRAM%,0" /f >nul
if errorlevel 1 goto failed
call :associate
if errorlevel 1 goto failed
powershell -NoProfile -NonInteractive -Command "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:XTRACE_LINK); $link.TargetPath = $env:XTRACE_PROGRAM; $link.Save()"
if exist "%XTRACE_LINK%" echo xtrace is in the Start menu.
if not exist "%XTRACE_LINK%" echo The Start menu entry could not be made. Start xtrace-window.exe in this folder.
"%~dp0xtrace.exe" compile
pause
exit /b 0

:associate
rem Expanded late, so that an & or a bracket in the path is not taken for a command.
setlocal EnableDelayedExpansion
reg add "!CLASSES!\xtrace.run\shell\open\command" /ve /d "\"!XTRACE_PROGRAM!\" \"%%1\"" /f >nul
exit /b

:uninstall
del "%XTRACE_LINK%" 2>nul
reg delete "%CLASSES%\.xtrace" /f >nul 2>nul
reg delete "%CLASSES%\xtrace.run" /f >nul 2>nul
echo xtrace is removed from the Start menu. You can now delete this folder.
exit /b 0

:unzip
echo xtrace-window.exe is not beside this file. Unzip the whole folder first, and run install from there.
pause
exit /b 1

:failed
echo The file type could not be registered. You can still start xtrace-window.exe in this folder.
pause
exit /b 1
