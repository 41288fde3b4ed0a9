@echo off
rem Runs multifair with the Java in JAVA_HOME, or else on the PATH. JAVA_OPTS adds options for Java.
setlocal DisableDelayedExpansion

set "MULTIFAIR_JAVA=java.exe"
if defined JAVA_HOME set "MULTIFAIR_JAVA=%JAVA_HOME%\bin\java.exe"
"%MULTIFAIR_JAVA%" -fullversion >nul 2>&1
if errorlevel 1 goto missing

rem The Unix launcher explains the options and the dry run.
set "MULTIFAIR_OPTIONS=-Xlog:disable -XX:MaxRAMPercentage=50 --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow -Dslf4j.internal.verbosity=ERROR -Djava.awt.headless=true"
"%MULTIFAIR_JAVA%" %MULTIFAIR_OPTIONS% %JAVA_OPTS% --dry-run -cp "%~dp0..\lib\*" org.multifair.cli.Main >nul 2>&1
if errorlevel 1 goto diagnose

"%MULTIFAIR_JAVA%" %MULTIFAIR_OPTIONS% %JAVA_OPTS% -cp "%~dp0..\lib\*" org.multifair.cli.Main %*
exit /b %ERRORLEVEL%

:diagnose
"%MULTIFAIR_JAVA%" -fullversion 2>&1 | findstr /r /c:"version .2[5-9]" /c:"version .[3-9][0-9]" >nul
if errorlevel 1 goto outdated
echo multifair: "%MULTIFAIR_JAVA%" cannot start: 1>&2
"%MULTIFAIR_JAVA%" %MULTIFAIR_OPTIONS% %JAVA_OPTS% --dry-run -cp "%~dp0..\lib\*" org.multifair.cli.Main 1>&2
exit /b 2

:outdated
echo multifair: Java 25 or later is required, but "%MULTIFAIR_JAVA%" is older; install it, or set JAVA_HOME 1>&2
exit /b 2

:missing
echo multifair: cannot run "%MULTIFAIR_JAVA%"; install Java 25 or later, or set JAVA_HOME 1>&2
exit /b 2
